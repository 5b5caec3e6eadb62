"""Outage: a drop-down picks an outage, and ordinary formulas show its plan.

Ids are compared with EXACT, since MATCH and SUMIF ignore case and take * and ? for wildcards.
"""

from collections.abc import Sequence
from dataclasses import replace

from xlrla import phrases
from xlrla.model.evaluation import Scenario
from xlrla.model.result import Result
from xlrla.model.study import Column, Table
from xlrla.model.wording import counted, percent
from xlrla.sheets.layout import styles
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import (
    CellRange,
    Formula,
    Highlight,
    Sheet,
    Style,
    Validation,
    Value,
)
from xlrla.sheets.layout.fields import tabulate
from xlrla.sheets.results import labels
from xlrla.sheets.results.contingency import CONTINGENCY, mark_changes, outage_counts

_PICKED = CellRange(3, 1)
_SHOWN = ("customer", "name", "normal_depot", "depot", "change", "demand", "amount", "shortage")
_DEPOT_COLUMNS = {
    "depot": Column("Depot"),
    "state": Column("State"),
    "stock": Column("Stock", "amount"),
    "ships": Column("Ships", "amount"),
    "served": Column("Customers", "count"),
}
_NO_CHOICE = "Pick an outage from the list."
_BROKEN = "This page is part of a plan that breaks the rules. Do not act on it: see Summary."


def outage_sheet(result: Result, contingency: Table) -> Sheet:
    keys = [key for key in (*_SHOWN, "distance") if key in contingency.columns]
    page = Composer("Outage", result.problem.settings, [14] * len(keys))
    which = "depot that has failed" + ", or the shared outage" * bool(result.problem.shared_outages)
    purpose = f"Pick the {which}, and hand on or print this page."
    page.title("When a depot fails", labels.about(result, purpose))
    page.sheet.names["XlrlaOutage"] = _PICKED
    worst = result.evaluation.worst_outage if result.evaluation else None
    if worst is not None:
        _Outage(page, result, contingency, keys, worst).compose()
    return page.finish()


class _Outage:
    """Formulas store their values for the worst outage, on which the sheet opens."""

    def __init__(
        self, page: Composer, result: Result, table: Table, keys: list[str], worst: Scenario
    ) -> None:
        self.page, self.result, self.table, self.keys = page, result, table, keys
        self.failed = phrases.outage_id(result.problem, worst)
        self.down = {result.problem.depots.ids[i] for i in worst.depots_down}
        self.lines = table.frame.groupby("failed_depot", sort=False)["line"].agg(["first", "size"])
        self.rows = table.frame[table.frame["failed_depot"] == self.failed]
        self.most_rows = int(self.lines["size"].max())

    def compose(self) -> None:
        page = self.page
        positions = self.picker()
        if self.result.evaluation and self.result.evaluation.breaches:
            page.paragraph(_BROKEN, styles.BAD, styles.STRONG, height=22)
        page.heading("What each depot ships")
        top = page.row
        page.row += len(self.result.rented) + 1
        page.heading("Deliveries")
        deliveries = self.deliveries(positions)
        end, page.row = page.row, top
        self.depots(deliveries)
        page.row = end
        page.sheet.frozen = (_PICKED.row + 1, 0)

    def picker(self) -> CellRange:
        """The drop-down and its sentence. Returns where in Contingency the picked rows lie."""
        page, sheet = self.page, self.page.sheet
        stories = _stories(self.result)
        outages = page.workings(
            [["Outage", "First line", "Lines", "In words"]]
            + [
                [failed, *lines, stories[failed]]
                for failed, *lines in self.lines.loc[list(stories)].itertuples()
            ]
        ).body
        ids, firsts, sizes, words = (outages.column_at(n).absolute for n in range(4))
        picked = f"EXACT({ids},{_PICKED.absolute})"
        first, size = self.lines.loc[self.failed].tolist()
        chosen = page.workings(
            [
                ["Picked: first line", Formula(f"=SUMPRODUCT({picked}*{firsts})", first)],
                ["Picked: lines", Formula(f"=SUMPRODUCT({picked}*{sizes})", size)],
            ]
        ).column_at(1)
        first_cell, size_cell = (chosen.row_at(n).absolute for n in range(2))

        label = "Outage" if self.result.problem.shared_outages else "Failed depot"
        sheet.put(_PICKED.row, 0, [[label]], styles.TEXT, styles.STRONG)
        box = replace(_PICKED, width=2)
        page.span(box, self.failed, styles.TEXT, styles.INPUT, styles.LITERAL, styles.STRONG)
        sheet.put(box.row, 3, [["◄ Click the cell, then its arrow"]], styles.TEXT, styles.SMALL)
        sheet.validations.append(Validation(_PICKED, outages.column_at(0), refusal=_NO_CHOICE))
        page.advance(24)
        page.advance()
        story = f'=IFERROR(INDEX({words},MATCH({first_cell},{firsts},0)),"{_NO_CHOICE}")'
        panel = page.reserve(1)
        page.span(
            panel, Formula(story, stories[self.failed]), styles.TEXT, styles.WRAPPED, styles.PANEL
        )
        sheet.heights[panel.row] = 42
        page.fit(panel, max(stories.values(), key=len), styles.TEXT)

        lines = f"INDEX({CONTINGENCY},0,{len(self.table.columns)})"
        positions = [
            Formula(
                f'=IF({n}<{size_cell},IFERROR(MATCH({first_cell}+{n},{lines},0),""),"")',
                first + n + 1 if n < size else "",
            )
            for n in range(self.most_rows)
        ]
        return page.workings([["Row of Contingency"], *([each] for each in positions)]).body

    def deliveries(self, positions: CellRange) -> CellRange:
        page, every_key = self.page, list(self.table.columns)
        shown = replace(self.table, columns={key: self.table.columns[key] for key in self.keys})
        fields, every_row = tabulate(shown, page.settings)
        rows = [every_row[line - 1] for line in self.rows["line"]]
        rows += [[None] * len(fields)] * (self.most_rows - len(rows))
        columns = [every_key.index(key) + 1 for key in self.keys]
        formulas = [
            [
                _lookup(positions.row_at(n), column, value)
                for column, value in zip(columns, row, strict=True)
            ]
            for n, row in enumerate(rows)
        ]
        area = page.grid(fields, formulas)
        page.sheet.page.header_row = area.row
        mark_changes(page.sheet, area.body, self.keys)
        return area.body

    def depots(self, deliveries: CellRange) -> None:
        page, stock = self.page, self.result.stock
        sent = self.rows.groupby("depot")["amount"].agg(["sum", "size"])
        sent = sent.reindex(stock["depot"], fill_value=0)
        frame = stock.assign(
            state=["Failed" if depot in self.down else "Working" for depot in stock["depot"]],
            ships=sent["sum"].to_numpy(),
            served=sent["size"].to_numpy(),
        )
        table = labels.named_table(frame, _DEPOT_COLUMNS, "depot", self.result.problem.depots)
        if len(table.columns) > len(_DEPOT_COLUMNS) and "name" not in self.keys:
            table = replace(table, columns=_DEPOT_COLUMNS)  # Its column would widen one of ids.
        fields, rows = tabulate(table, page.settings)
        suppliers, amounts = (
            deliveries.column_at(self.keys.index(key)).absolute for key in ("depot", "amount")
        )
        outages, taken_out = self.depots_down()
        formulas: list[Sequence[Value]] = []
        for n, (*fixed, state, held, ships, served) in enumerate(rows):
            depot = CellRange(page.row + 1 + n, 0).absolute
            picked = f"EXACT({outages},{_PICKED.absolute})"
            is_failed = f"SUMPRODUCT({picked}*EXACT({taken_out},{depot}))>0"
            its_rows = f"EXACT({suppliers},{depot})"
            formulas.append(
                [
                    *fixed,
                    _formula(f'=IF({is_failed},"Failed","Working")', state),
                    held,
                    _formula(f"=SUMPRODUCT(--{its_rows},{amounts})", ships),
                    _formula(f"=SUMPRODUCT(--{its_rows})", served),
                ]
            )
        body = page.grid(fields, formulas).body
        state_cell = body.column_at(list(table.columns).index("state")).first
        failed = f'=${state_cell.a1}="Failed"'
        page.sheet.highlights.append(Highlight(body, failed, styles.BAD))
        page.sheet.style(body.column_at(0), Style(bold=True))

    def depots_down(self) -> tuple[str, str]:
        """Two columns of workings that pair each outage with each depot that it takes out."""
        assert self.result.evaluation
        problem = self.result.problem
        pairs = [
            [phrases.outage_id(problem, outage), problem.depots.ids[i]]
            for outage in self.result.evaluation.outages
            for i in outage.depots_down
        ]
        area = self.page.workings([["Outage", "Takes out"], *pairs]).body
        return area.column_at(0).absolute, area.column_at(1).absolute


def _lookup(position: CellRange, column: int, value: Value) -> Formula:
    found = f"INDEX({CONTINGENCY},{position.absolute},{column})"
    return _formula(f'=IFERROR(IF({found}="","",{found}),"")', value)


def _formula(text: str, value: Value) -> Formula:
    return Formula(text, value if isinstance(value, str | float) else "")


def _stories(result: Result) -> dict[str, str]:
    """Each outage in a few sentences, by its id."""
    assert result.evaluation
    problem, settings, counts = result.problem, result.problem.settings, outage_counts(result)
    stories = {}
    for outage in result.evaluation.outages:
        name = phrases.outage_id(problem, outage)
        moved, cut = counts.loc[name].tolist()
        event = "fails"
        if phrases.is_shared(problem, outage):
            event = f"takes out {phrases.depot_list(problem, outage.depots_down)}"
        moves = (
            f"Move {counted(moved, 'customer')} to another depot; "
            f"{outage.moved_from_working or 'none'} of them from a depot that still works."
        )
        shortage = (
            f"Cut {counted(cut, 'customer')} by {settings.amount_text(outage.shortage)} in all, "
            f"at a penalty of {settings.money_text(outage.penalty)}."
        )
        stories[name] = (
            f"{name} {event} in {percent(outage.probability)} of rounds. "
            f"{moves if moved else 'No one moves.'} "
            f"{shortage if cut else 'Every customer gets its full demand.'}"
        )
    return stories
