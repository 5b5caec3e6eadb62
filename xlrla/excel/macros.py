"""Where a click arrives in Python. Whatever happens, it ends in sheets or in a plain message."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from xlrla.excel import system
from xlrla.excel.buttons import opening, planning, reporting
from xlrla.excel.live.click import Click, ExcelGoneError, calling_excel
from xlrla.model.errors import XlrlaError
from xlrla.studies import STUDIES

# Each may return something to tell the user. Stop is the add-in's own.
ACTIONS: dict[str, Callable[[Click], str | None]] = {
    "new": opening.new,
    "example": opening.example,
    "help": opening.show_help,
    "check": planning.check,
    "solve": planning.solve,
    "report": reporting.report,
    **{name: partial(planning.study, name=name) for name in STUDIES},
}


def run(action: str, token: str) -> None:
    try:
        job = Click(calling_excel(), token)
        message = _outcome(job, action)
        with suppress(ExcelGoneError):
            job.end(message)
    except Exception:
        system.apology()  # Nobody is left to tell. The add-in notices the silence.


def _outcome(job: Click, action: str) -> str:
    try:
        if action not in ACTIONS:
            raise XlrlaError("The add-in is from another version of xlrla. Run `xlrla install`.")
        return ACTIONS[action](job) or ""
    except planning.FaultsShownError:
        return ""
    except XlrlaError as error:
        return str(error)
    except Exception:
        return system.apology()
