"""Sets a list of deliveries in as many columns side by side as their words allow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from xlrla.report import text
from xlrla.report.variables import Delivery

_PAGE, _GUTTER, _PADDING = 63.0, 1.5, 1.1  # In ems of the table's type.
_MOST_ABREAST = 4


@dataclass(frozen=True)
class Fold:
    widths: list[float]  # Of every column, gutters included, in percent.
    lines: list[Sequence[Delivery]]


def folded(rows: Sequence[Delivery], in_outage: bool, unit: str) -> Fold:
    """Read down each column and then across. An outage adds the cut and the usual depot."""
    customer = text.widest(f"{row.customer.id} {row.customer.name}" for row in rows)
    amounts = text.widest(
        text.amount(value) for row in rows for value in (row.amount, row.shortage)
    )
    amounts = max(amounts, min(text.width(f"({unit})"), 7), 3.8)
    others = [amounts + _PADDING]
    if in_outage:
        usual = text.widest(row.usual_depot for row in rows)
        others += [amounts + _PADDING, min(max(usual, 3.4), 12) + _PADDING]
    least = min(max(customer, 4.3), 24) + _PADDING + sum(others)
    abreast = max(min(int((_PAGE + _GUTTER) / (least + _GUTTER)), _MOST_ABREAST), 1)
    entry = [(_PAGE + _GUTTER) / abreast - _GUTTER - sum(others), *others]
    widths = ([_GUTTER, *entry] * abreast)[1:]
    height = math.ceil(len(rows) / abreast)
    return Fold(
        widths=[round(width / _PAGE * 100, 2) for width in widths],
        lines=[rows[line::height] for line in range(height)],
    )
