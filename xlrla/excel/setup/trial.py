"""`xlrla doctor --excel`: the example, opened and solved in Excel as a user would."""

import math
import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from xlrla import api
from xlrla.examples import BEIJING
from xlrla.excel import system
from xlrla.excel.formulas.example_sheet import CASE
from xlrla.excel.live.click import BEAT_SECONDS, add_in_macro
from xlrla.excel.xlwings_import import xw
from xlrla.inputs import read
from xlrla.model.errors import XlrlaError
from xlrla.model.wording import number
from xlrla.sheets import write_template

WAIT_SECONDS = 180.0


@contextmanager
def open_example() -> Iterator[xw.Book]:
    # An Excel that Python starts loads no add-ins, so the system has to start it.
    path = system.cache_folder() / f"xlrla-doctor-{secrets.token_hex(3)}.xlsx"
    try:
        system.open_file(write_template(path, read(BEIJING)))
        book = _wait_for(
            lambda: next(book for app in xw.apps for book in app.books if book.name == path.name),
            "Excel did not open the example.",
        )
        try:
            yield book
        finally:
            with suppress(Exception):
                book.close()
    finally:
        with suppress(OSError):
            path.unlink()


def _solve(book: xw.Book) -> str:
    def is_idle() -> bool:
        return add_in_macro(book.app, "XlrlaState") == "idle"

    _wait_for(is_idle, "The add-in does not answer. Start Excel again, and look for the xlrla tab.")
    book.activate()
    add_in_macro(book.app, "XlrlaClick", "solve")
    _wait_for(is_idle, "Solve did not finish.")
    if "XlrlaRisk" not in book.names:
        raise XlrlaError("Solve wrote no results.")
    return _compared("Solve", book.names["XlrlaRisk"].refers_to_range.value)


def _formula(book: xw.Book) -> str:
    if system.NAME == "Mac":
        return ""
    cell = book.sheets[0].range("Z1")
    cell.formula = f"=XLRLA_RISK({CASE})"
    return _compared("XLRLA_RISK", cell.options(err_to_str=True).value)


# Each gives its finding, or "" where it does not apply.
TRIALS = {"Solve in Excel": _solve, "A formula in Excel": _formula}


def _compared(source: str, risk: Any) -> str:
    expected = api.solve(read(BEIJING)).risk or math.nan
    if not (isinstance(risk, float) and math.isclose(risk, expected)):
        raise XlrlaError(f"{source} gave {risk!r} for a risk of {number(expected)}.")
    return f"{source} gave a risk of {number(risk)}, as the command line does."


def _wait_for(attempt: Callable[[], Any], otherwise: str) -> Any:
    deadline = time.monotonic() + WAIT_SECONDS
    while time.monotonic() < deadline:
        with suppress(Exception):  # Excel is still starting, or is busy.
            if found := attempt():
                return found
        time.sleep(BEAT_SECONDS)
    raise XlrlaError(otherwise)
