"""A matrix's row or column labels, matched to the depots or the customers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from xlrla.inputs.findings import Findings
from xlrla.inputs.tables.cells import Grid, is_blank
from xlrla.inputs.tables.extent import looks_numeric
from xlrla.inputs.tables.labels import Ids, label, quoted, suggestion, unreadable
from xlrla.inputs.tables.numbers import is_closed
from xlrla.inputs.tables.totals import may_be_total
from xlrla.model.errors import Fault, Place
from xlrla.model.wording import listing


@dataclass(frozen=True)
class Axis:
    """The rows of a matrix, or its columns: either is a line."""

    grid: Grid
    kind: Literal["row", "column"]
    lines: list[int]
    labelled_at: int
    crossing: list[int]  # The lines of the other axis.
    end: int  # Of the named range.

    def cell(self, line: int, crossing: int) -> Any:
        return self.grid.at(line, crossing) if self.kind == "row" else self.grid.at(crossing, line)

    def place(self, line: int) -> Place:
        at = (line, self.labelled_at) if self.kind == "row" else (self.labelled_at, line)
        return self.grid.place(*at)

    @cached_property
    def labels(self) -> list[str]:
        return [label(self.cell(line, self.labelled_at)) for line in self.lines]

    def has_figures(self, line: int) -> bool:
        cells = (self.cell(line, crossing) for crossing in self.crossing)
        return any(
            looks_numeric(cell) or is_closed(cell) or unreadable(cell)
            for cell in cells
            if not is_blank(cell)
        )


def match_axis(
    axis: Axis, ids: Ids, site: str, corner: Place, findings: Findings
) -> dict[int, int]:
    """The line of each site that has one, by the site's position."""
    texts = dict(zip(axis.lines, axis.labels, strict=True))
    lines: dict[int, int] = {}
    wrong, skipped = [], []
    for line, text in texts.items():
        at = ids.find(text)
        if at >= 0 and at not in lines:
            lines[at] = line
        elif axis.has_figures(line) and not may_be_total(text):
            wrong.append(line)
        elif text:
            skipped.append(line)
    missing = ids.missing(lines)

    def mismatch(line: int) -> Fault:
        cell, text = axis.cell(line, axis.labelled_at), texts[line]
        if (at := ids.find(text)) >= 0:
            why = (
                f"{quoted(text)} has two {axis.kind}s: also at {axis.place(lines[at]).label}. "
                "Delete one, or correct its label."
            )
        elif is_blank(cell):
            why = f"This {axis.kind} has figures but no label. Type its {site}'s id, or clear it."
        else:
            hint = suggestion(text, missing) or suggestion(text, ids.ids)
            why = unreadable(cell) or (
                f"{quoted(text)} is no {site}'s id.{hint} "
                f"Correct it, add that {site}, or delete the {axis.kind}."
            )
        return Fault(why, axis.place(line))

    findings.fault_each(wrong, mismatch)
    if missing:
        message = (
            f"There is no {axis.kind} for {site} {listing(map(quoted, missing))}. Add one. "
            f"If that is a total and no {site}, delete it from {site.capitalize()}s instead."
        )
        findings.fault(message, corner)
    findings.warn_each(
        skipped,
        lambda line: Fault(
            f"The {axis.kind} {quoted(texts[line])} was skipped as a total or a note.",
            axis.place(line),
        ),
    )
    if added := [line for line in lines.values() if line >= axis.end]:
        names = listing(quoted(texts[line]) for line in added)
        findings.warn(f"Read from past the end of the range: {names}.", axis.place(added[0]))
    if recased := [at for at, line in lines.items() if texts[line] != ids.ids[at]]:
        line = lines[recased[0]]
        message = f"{quoted(texts[line])} was taken to be {quoted(ids.ids[recased[0]])}."
        findings.warn(message, axis.place(line))
    return lines
