import json

import openpyxl
import pytest

from tests.cases import PUBLISHED_PLAN


def test_missed_minimums_still_exit_0_with_deliveries(xlrla):
    run = xlrla("respond beijing --failed D2,D4 --stock D5=60 --json")
    found = json.loads(run.stdout)
    assert (run.exit_code, run.stderr) == (0, "")
    assert (found["status"], found["failed"], found["stock"]) == (
        "optimal",
        ["D2", "D4"],
        {"D5": 60},
    )
    assert found["deliveries"][0] == {"customer": "R1", "depot": "D5", "amount": 1}
    assert sum(one["amount"] for one in found["deliveries"]) == 60
    assert found["missed"] == sum(found["short"].values()) == 86 - 60


@pytest.mark.parametrize(
    "flags", ["--stock D4=9 D5=8", "--stock D4=9 --stock D5=8", "--stock D4=9,D5=8"]
)
def test_several_stocks_can_be_given_in_any_way(xlrla, flags):
    command = ["respond", "beijing", "--plan", str(PUBLISHED_PLAN), "--failed", "D2", "--json"]
    assert json.loads(xlrla([*command, *flags.split()]).stdout)["stock"] == {"D4": 9, "D5": 8}


def test_whoever_is_on_duty_gets_one_sheet_and_one_page(xlrla, folder):
    run = xlrla("respond tiny.xlsx --failed D1 --report today.html")
    assert run.stdout.startswith("D1 is down: what do we ship?")
    assert openpyxl.load_workbook(folder / "tiny-response.xlsx").sheetnames == ["Response"]
    assert "D1 is down" in (folder / "today.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        ("", 2, "Say which depots are down"),
        ("--failed D1 D3", 2, "'D3' follows no flag"),
        ("--failed D11", 2, 'Did you mean "D1"?'),
        ("--failed D1 --budget 1", 3, "There is no plan to start from"),
    ],
)
def test_without_deliveries_it_says_why(xlrla, flags, code, words):
    run = xlrla(f"respond tiny.xlsx {flags}")
    assert (run.exit_code, words in run.output) == (code, True)
