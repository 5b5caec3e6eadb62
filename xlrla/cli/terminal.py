"""What the command shows. Results go to standard output, and all else to standard error."""

import json
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from xlrla.model.errors import Fault
from xlrla.model.progress import OnProgress
from xlrla.model.wording import amount, counted, number, percent, with_unit

if TYPE_CHECKING:
    from xlrla.model.problem import Problem
    from xlrla.model.result import Result
    from xlrla.model.settings import Settings
    from xlrla.model.study import Study, Table

MOST_ROWS = 15
PIPED_WIDTH = 160
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_FORMATS = {"count": amount, "amount": amount, "share": percent}
_STYLES = {"optimal": "bold green", "feasible": "bold yellow"}


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """A reader that has seen enough, as `head` does, must not cost the user their files."""
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


def say(message: str, style: str = "") -> None:
    _console().print(_text(message, style), soft_wrap=True)


def tell(message: str, style: str = "") -> None:
    _console(stderr=True).print(_text(message, style), soft_wrap=True)


def complain(message: str) -> None:
    tell(message, "red")


@contextmanager
def progress() -> Iterator[OnProgress | None]:
    """A line that updates itself on a terminal, and nothing in a pipe or a log."""
    if not sys.stderr.isatty():
        yield None
        return
    with _console(stderr=True).status("Starting") as status:
        yield lambda now: status.update(_text(f"{now}. Ctrl-C keeps the best so far."))


def show_json(data: object) -> None:
    try:
        print(json.dumps(data, allow_nan=False), flush=True)
    except BrokenPipeError:
        _console().on_broken_pipe()


def show_faults(faults: Sequence[Fault]) -> None:
    if len(faults) > 1:
        tell(f"The input has {len(faults):,} faults:", "bold red")
    for fault in faults:
        complain(str(fault))


def show_warnings(warnings: Iterable[Fault]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}", "yellow")


def show_case(problem: "Problem") -> None:
    demand = with_unit(amount(problem.customers.demand.sum()), problem.settings.amount_unit)
    say(
        f"No faults: {counted(len(problem.depots), 'depot')}, "
        f"{counted(len(problem.customers), 'customer')}, "
        f"{counted(int(problem.lanes.is_open.sum()), 'open lane')} and a demand of {demand}."
    )


def show_result(result: "Result") -> None:
    say(result.verdict, _STYLES.get(result.status, "bold red"))
    if result.diagnosis:
        say(result.diagnosis.cause)
        for remedy in result.diagnosis.remedies:
            say(f"  - {remedy.message}")
    if result.evaluation:
        for label, value in _figures(result):
            _console().print(_text(f"  {label:<18}", "dim"), _text(value), soft_wrap=True)
    for note in result.notes:
        say(note, "yellow")


def show_study(study: "Study", *, with_tables: bool) -> None:
    say(("" if with_tables else "\n") + study.question, "bold")
    for finding in (*study.findings, *(study.result.notes if with_tables else ())):
        say(f"  {finding}")
    for table in study.tables if with_tables else ():
        if len(table.frame):
            _show_table(table, study.result.problem.settings)


def _figures(result: "Result") -> Iterator[tuple[str, str]]:
    evaluation, problem = result.evaluation, result.problem
    assert evaluation
    settings = problem.settings

    def tons(value: float) -> str:
        return with_unit(amount(value), settings.amount_unit)

    def money(value: float) -> str:
        return with_unit(number(value), settings.money_unit)

    stock = zip(result.stock["depot"], result.stock["stock"], strict=True)
    yield "Rent and stock", ", ".join(f"{depot} {tons(held)}" for depot, held in stock)
    yield "Risk", with_unit(number(evaluation.risk), settings.risk_unit)
    yield "Cost", money(evaluation.cost)
    if result.budget is not None:
        yield "Budget", money(result.budget)
    if result.minimum_cost is not None and settings.objective == "risk":
        yield "Least cost", money(result.minimum_cost)
    yield "Expected shortage", with_unit(number(evaluation.expected_shortage), settings.amount_unit)
    if (worst := evaluation.worst_outage) and worst.failed is not None:
        depot = problem.depots.ids[worst.failed]
        yield "Worst outage", f"{depot}, with {tons(worst.shortage)} undelivered"


def _show_table(table: "Table", settings: "Settings") -> None:
    grid = Grid(box=None, header_style="dim", padding=(0, 0, 0, 2))
    for column in table.columns.values():
        side: Any = "left" if column.quantity == "text" else "right"
        grid.add_column(_text(column.title(settings)), justify=side, overflow="fold")
    for row in table.frame.head(MOST_ROWS).to_dict("records"):
        grid.add_row(*(_cell(row[name], column.quantity) for name, column in table.columns.items()))
    say(f"\n{table.title}", "bold")
    _console().print(grid)
    if len(table.frame) > MOST_ROWS:
        say(f"  and {counted(len(table.frame) - MOST_ROWS, 'more row')} in the workbook", "dim")


def _cell(value: Any, quantity: str) -> Text:
    if value is None or value != value:
        return Text()
    return _text(value if isinstance(value, str) else _FORMATS.get(quantity, number)(value))


def _text(message: str, style: str = "") -> Text:
    """Users' text stays text: it is neither markup nor a command to the terminal."""
    return Text(_CONTROLS.sub(lambda found: ascii(found[0])[1:-1], message), style)


def _console(stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="backslashreplace")
    return _Console(file=stream, width=None if stream.isatty() else PIPED_WIDTH)
