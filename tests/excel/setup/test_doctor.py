import sys
from pathlib import Path

import pytest

from xlrla.excel import doctor, install, system
from xlrla.excel.setup import configuration, trial
from xlrla.excel.setup import doctor as checkup


@pytest.fixture
def sound(home, monkeypatch):
    """A Windows computer on which all is well. Probes take seconds, so they are only noted."""
    python = system.made(home / "env/Scripts") / "python.exe"
    for path in (python, *(home / f"env/xlwings{bits}-0.37.8.dll" for bits in (32, 64))):
        path.touch()
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr(checkup, "_is_registered", lambda: True)
    monkeypatch.setattr(checkup, "_probe", lambda link, *_: checkup.Check(link, True, "Probed."))
    install()


def broken(checks):
    assert all(check.remedy for check in checks if check.ok is False)
    return {check.link: check.finding for check in checks if check.ok is False}


def test_where_there_is_no_excel_the_rest_is_still_checked(home, monkeypatch):
    monkeypatch.setattr(system, "NAME", "other")
    checks = {check.link: check for check in doctor(excel=True)}
    assert [link for link, check in checks.items() if check.ok] == ["xlrla", "SCIP"]
    assert "solved the example" in checks["SCIP"].finding
    assert list(broken(checks.values())) == ["In Excel"]


def test_a_failed_probe_gives_its_reason_and_no_traceback():
    check = checkup._probe("SCIP", Path(sys.executable), "import no_such_solver")
    assert check.finding.endswith("failed: ModuleNotFoundError: No module named 'no_such_solver'")
    assert checkup._probe("SCIP", Path(__file__), "").ok is False


@pytest.mark.parametrize(
    ("harm", "link"),
    [
        (lambda home: None, None),
        (lambda home: configuration.recorded_add_ins()[0].unlink(), "Add-in"),
        (lambda home: configuration.recorded_add_ins()[0].write_bytes(b"older"), "Add-in"),
        (lambda home: configuration.interpreter_file().write_text("?"), "Python"),
        (lambda home: (home / "env/Scripts/python.exe").unlink(), "Python"),
        (lambda home: (home / "env/xlwings64-0.37.8.dll").unlink(), "Formulas"),
    ],
)
def test_each_broken_link_is_named(sound, home, harm, link):
    harm(home)
    assert list(broken(doctor())) == ([link] if link else [])


def test_python_from_the_store_is_named(sound, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", "/Program Files/WindowsApps/Python.3.12")
    assert "Microsoft Store" in broken(doctor())["Add-in"]


def test_a_mac_needs_excel_and_the_script(sound, monkeypatch, home):
    monkeypatch.setattr(system, "NAME", "Mac")
    monkeypatch.setattr(checkup, "_MAC_APPLICATIONS", [home])
    assert list(broken(doctor())) == ["Excel", "Python", "AppleScript"]
    (home / "Microsoft Excel.app").mkdir()
    install()
    assert broken(doctor()) == {}


@pytest.fixture
def trial_in(excel, sound, unstyled, monkeypatch):
    """Python starts as soon as doctor first looks, and a cell's formula calls its VBA."""

    def react(_):
        if excel.commands:
            excel.run_python()

    def enter(cell, formula):
        cell.value = excel.formula(formula)

    excel.on_call = react
    monkeypatch.setattr(system, "open_file", excel.open)
    monkeypatch.setattr(trial.xw.Range, "formula", property(fset=enter))
    monkeypatch.setattr(trial, "WAIT_SECONDS", 0.1)
    return excel


def test_the_trial_solves_in_excel_and_leaves_nothing_open(trial_in):
    *_, solve, formula = doctor(excel=True)
    assert (solve.ok, formula.ok) == (True, True)
    assert "41,95" in solve.finding
    assert trial_in.emulator.workbooks() == [trial_in.add_in]
    assert list(system.cache_folder().glob("*.xlsx")) == []


def test_the_trial_says_when_excel_opens_nothing(trial_in, monkeypatch):
    monkeypatch.setattr(system, "open_file", lambda _: None)
    assert broken(doctor(excel=True)) == {"In Excel": "Excel did not open the example."}


@pytest.mark.parametrize("shown", [41_000.0, "#NAME?"])
def test_the_trial_refuses_a_wrong_value(shown):
    with pytest.raises(Exception, match="for a risk of 41,95"):
        trial._compared("Solve", shown)
