"""Files of format 1, which every later version must open. Never write them again."""

from dataclasses import replace
from pathlib import Path

import pytest

from tests.cases import tiny
from xlrla.inputs import read, read_plan

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format-1"


def expected():
    problem = tiny(
        status=("must", "may", "cannot"),
        demand=(4.5, 3, 2, 5),
        minimum=(1, 1, 0, 0.5),
        closed=[(2, 0)],
        budget_margin=0.2,
        max_depots=2,
        money_unit="EUR",
    )
    return replace(
        problem,
        depots=replace(problem.depots, ids=("D1", "D2", "007")),
        customers=replace(problem.customers, ids=("C1", "C2", "NA", "7")),
    )


@pytest.mark.parametrize("name", ["case", "case.xlsx"])
def test_the_case_opens(name):
    problem = read(FORMAT_1 / name)
    assert (problem.fingerprint, problem.settings) == (expected().fingerprint, expected().settings)
    assert problem.depots.names == ("Köln Hafen", "北京仓库", "")
    assert (problem.customers.longitude[3], problem.warnings) == (7.08, ())


@pytest.mark.parametrize("name", ["plan.csv", "case.xlsx"])
def test_the_plan_opens(name):
    draft = read_plan(FORMAT_1 / name, expected())
    assert draft.rented.tolist() == [True, True, False]
    assert draft.normal[:2].tolist() == [[4.5, 3, 0, 0], [0, 0, 2, 5]]
    assert draft.outages[0][1].tolist() == [1, 1, 0, 5]
    assert draft.outages[1][0].tolist() == [4.5, 2.5, 0, 0.5]
