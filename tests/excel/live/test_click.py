"""Progress, Stop, and what happens when something gives way in mid-job."""

import subprocess
import sys
from dataclasses import replace
from functools import partial

import psutil
import pytest
from pyopenvba.interpreter._values import NOTHING

import xlrla
from tests.cases import tiny
from tests.excel.books import named, titles
from tests.sheets.workbooks import stored, value
from xlrla import api
from xlrla.excel import system
from xlrla.excel.live import drawing
from xlrla.model.progress import Progress
from xlrla.studies import STUDIES

pytestmark = pytest.mark.usefixtures("undressed")

MANUAL, AUTOMATIC = -4135, -4105
RESULT = xlrla.solve(tiny())


class Killed(BaseException):
    """Nothing catches it, as with a process that is ended from outside."""


@pytest.fixture
def long_solve(monkeypatch):
    """A solve that goes on until it is stopped."""

    def solve(problem, progress, stop):
        progress(Progress("Least risk", 7, best=100, bound=90))
        assert stop.wait(30)
        bound = RESULT.risk * 0.9
        return replace(
            RESULT, problem=problem, status="feasible", bound=bound, stop_reason="interrupted"
        )

    monkeypatch.setattr(api, "solve", solve)


def once_solving(excel, action):
    """Have the user do something between two of Python's calls, when progress shows."""

    def watch(_):
        if excel.app.status_bar == "xlrla: Least risk, best 100.00, gap 10%, 7 s":
            excel.on_call = lambda _: None
            action()

    excel.on_call = watch


def settings(excel):
    app = excel.com
    return app.Calculation, app.EnableEvents, app.ScreenUpdating, app.StatusBar


def kept_risk(home):
    return value(stored(home / "Documents/xlrla/case-results.xlsx"), "XlrlaRisk")


def test_progress_shows_and_stop_keeps_the_best_plan(excel, book, long_solve):
    def stop():
        assert settings(excel)[:3] == (AUTOMATIC, True, True)
        excel.run("XlrlaClick", "stop")

    once_solving(excel, stop)
    excel.click("solve")
    assert named(book, "XlrlaRisk") == RESULT.risk
    assert named(book, "XlrlaStatus") == "feasible"
    assert "was stopped" in named(book, "XlrlaVerdict")


def test_a_stop_before_any_plan_keeps_the_earlier_one_as_out_of_date(excel, book, monkeypatch):
    excel.click("solve")
    stopped = replace(RESULT, status="stopped", evaluation=None, stop_reason="interrupted")
    monkeypatch.setattr(api, "solve", lambda *_, **__: stopped)
    excel.click("solve")
    assert excel.messages == ["The solve was stopped before a plan was found."]
    assert named(book, "XlrlaRisk") == RESULT.risk
    assert named(book, "XlrlaNotice").startswith("Out of date.")


def test_a_job_starts_no_process_that_could_outlive_it(excel, book, monkeypatch):
    monkeypatch.setitem(STUDIES, "sensitivity", partial(STUDIES["sensitivity"], runs=1))
    earlier, seen = set(psutil.Process().children()), set()
    excel.on_call = lambda member: member == "Run" and seen.update(psutil.Process().children())
    excel.click("sensitivity")
    assert (seen - earlier, excel.book.active_sheet.name) == (set(), "Sensitivity")


def test_a_click_loads_no_plotting_library():
    probe = "import sys, xlrla.excel.macros; print({'matplotlib', 'plutoprint'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True) == "set()\n"


def test_an_edit_during_a_solve_outdates_its_results(excel, book, long_solve):
    def edit():
        book.sheets["Depots"].range("B2").value = 11
        excel.run("XlrlaClick", "stop")

    once_solving(excel, edit)
    excel.click("solve")
    assert "inputs have changed" in named(book, "XlrlaNotice")


def test_results_follow_a_workbook_that_is_renamed_and_out_of_view(excel, book, long_solve):
    def wander():
        excel.book.name = "saved as.xlsx"
        excel.emulator.add_workbook()
        excel.run("XlrlaClick", "stop")

    once_solving(excel, wander)
    excel.click("solve")
    assert named(book, "XlrlaRisk") == RESULT.risk
    assert len(excel.emulator.workbooks()[-1].sheets_) == 1


def test_it_waits_while_a_cell_is_being_edited(excel, book, monkeypatch):
    write, spells = drawing._write, [3000]

    def edit_begins(page, values):
        def edit_goes_on(_):
            spells[0] -= 1
            excel.is_busy = spells[0] > 0

        excel.on_call = edit_goes_on
        write(page, values)

    monkeypatch.setattr(drawing, "_write", edit_begins)
    excel.click("solve")
    assert spells[0] < 0
    assert named(book, "XlrlaRisk") == RESULT.risk
    assert [title for title in titles(book) if "Summary" in title] == ["Summary"]
    assert (settings(excel), excel.messages) == ((AUTOMATIC, True, True, False), [])


@pytest.mark.parametrize("closed", ["workbook", "Excel"])
def test_closing_ends_the_solve_and_keeps_its_plan(excel, book, long_solve, home, closed):
    def close():
        excel.is_running = closed != "Excel"
        excel.vba.module("XlrlaJobs").variables["jobbook"].value = NOTHING

    once_solving(excel, close)
    excel.click("solve")
    assert kept_risk(home) == RESULT.risk
    assert ["case-results.xlsx" in message for message in excel.messages] == (
        [True] * (closed == "workbook")
    )


def test_if_writing_fails_the_plan_is_kept_and_excel_put_back(excel, book, home, monkeypatch):
    excel.click("solve")
    excel.com.Calculation, excel.com.StatusBar = MANUAL, "their words"
    monkeypatch.setattr(drawing, "_dress", lambda *_: 1 / 0)
    excel.click("solve")
    assert kept_risk(home) == RESULT.risk
    (message,) = excel.messages
    assert "case-results.xlsx" in message
    assert "ZeroDivisionError" not in message
    assert "ZeroDivisionError" in system.log_file().read_text()
    assert named(book, "XlrlaNotice") == "Out of date. The last solve failed."
    assert settings(excel) == (MANUAL, True, True, "their words")
    system.log_file().unlink()


@pytest.mark.parametrize(
    "moment", [(api, "solve"), (drawing, "_write")], ids=["solving", "writing"]
)
def test_after_a_kill_results_do_not_look_current(excel, book, monkeypatch, moment):
    excel.click("solve")
    original, written = getattr(*moment), []

    def die(*arguments, **_):
        if moment[1] == "solve" or len(written) == 3:
            excel.on_call = killed
            killed()
        written.append(original(*arguments))

    def killed(*_):
        raise Killed

    monkeypatch.setattr(*moment, die)
    with pytest.raises(Killed):
        excel.click("solve")
    excel.on_call = lambda _: None
    for _ in range(18):
        excel.fire("XlrlaWatch")
    assert settings(excel) == (AUTOMATIC, True, True, False)
    assert book.sheets["Contingency"].range("A3").value.startswith("Out of date.")


@pytest.mark.parametrize("what", ["structure", "sheet"])
def test_protection_is_found_before_the_solve(excel, book, monkeypatch, what):
    excel.click("solve")
    if what == "sheet":
        book.sheets["Allocation"].api.Protect()
    else:
        book.api.Protect("", True)
    monkeypatch.setattr(api, "solve", None)
    excel.click("solve")
    assert "is protected" in excel.messages[0]
