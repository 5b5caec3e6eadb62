"""Where a click arrives in Python. Whatever happens, it ends in sheets or in a plain message."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from xlrla.excel import opening, planning, reporting, system
from xlrla.excel.job import ExcelGoneError, Job, calling_excel
from xlrla.model.errors import XlrlaError
from xlrla.studies import STUDIES

# Each may return something to tell the user. Stop is the add-in's own.
ACTIONS: dict[str, Callable[[Job], str | None]] = {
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
        job = Job(calling_excel(), token)
        message = _outcome(job, action)
        with suppress(ExcelGoneError):
            job.end(message)
    except Exception:
        system.apology()  # Nobody is left to tell. The add-in notices the silence.


def _outcome(job: Job, action: str) -> str:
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
