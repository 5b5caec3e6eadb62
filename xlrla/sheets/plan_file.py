"""A plan as a CSV file, which `read_plan` reads back."""

import csv
import io
from pathlib import Path
from typing import Any

from xlrla.files import PathLike, write_atomically
from xlrla.model.errors import OutputError
from xlrla.model.plan import NORMAL
from xlrla.model.result import Result

_STARTS_A_FORMULA = tuple("=+-@\t\r'")  # An apostrophe too, so that the guard can be undone.


def write_plan(result: Result, path: PathLike) -> Path:
    """Write each rented depot's stock, then the deliveries of each scenario."""
    if result.evaluation is None:
        raise OutputError(f"Cannot write {path}: there is no plan. {result.verdict}")
    plan = result.to_dict()
    rows: list[tuple[Any, ...]] = [
        ("stock", "", depot, held) for depot, held in plan["stock"].items()
    ]
    nothing = [{"customer": result.problem.customers.ids[0], "depot": "", "amount": 0}]
    for scenario, deliveries in [(NORMAL, plan["normal"]), *plan["outages"].items()]:
        rows += [(scenario, *delivery.values()) for delivery in deliveries or nothing]
    text = io.StringIO()
    lines = csv.writer(text)
    lines.writerow(["scenario", "customer", "depot", "amount"])
    lines.writerows([*map(_inert, ids), amount] for *ids, amount in rows)
    return write_atomically(path, text.getvalue().encode("utf-8-sig"))  # Excel needs the BOM.


def _inert(text: str) -> str:
    return f"'{text}" if text.startswith(_STARTS_A_FORMULA) else text
