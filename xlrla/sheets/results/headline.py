"""The top of Summary: the verdict and the figures, each in a named cell that never moves."""

from dataclasses import dataclass, replace

from xlrla import palette
from xlrla.model.result import Result
from xlrla.model.study import Column
from xlrla.model.wording import percent
from xlrla.sheets.layout import styles, text_size
from xlrla.sheets.layout.composer import NOTICE, Composer
from xlrla.sheets.layout.elements import CellRange, Highlight, Style, merged
from xlrla.sheets.layout.number_formats import Notation

_NO_FIGURE = "none"  # Not a blank, which a user's formula would take for 0.
_VERDICT_STYLES = {"optimal": styles.GOOD, "feasible": styles.CAUTION}
_TILE_COLUMNS = 2
_MAIN = Style(size=20, bold=True, colour=palette.BRAND)
_LESSER = Style(size=12, bold=True)


@dataclass(frozen=True)
class _Tile:
    name: str
    column: Column
    value: float | str | None
    remark: str = ""


def add_headline(page: Composer, result: Result) -> None:
    names, style = page.sheet.names, _VERDICT_STYLES.get(result.status, styles.BAD)
    names["XlrlaVerdict"] = page.paragraph(result.verdict, style, styles.STRONG, height=26)
    faded = merged([styles.QUIET, styles.PANEL])  # No green under a notice that it is out of date.
    page.sheet.highlights.append(Highlight(names["XlrlaVerdict"], f'={NOTICE.absolute}<>""', faded))
    page.advance()
    _add_tiles(page, _main_tiles(result), _MAIN, 30)
    page.advance(4)
    _add_tiles(page, _lesser_tiles(result), _LESSER, 18)
    bound = _NO_FIGURE if result.bound is None else result.bound
    names["XlrlaBound"] = page.workings([["Proven bound", bound]]).column_at(1)


def _main_tiles(result: Result) -> list[_Tile]:
    problem, planned = result.problem, result.evaluation is not None
    spent = (
        f"{percent(result.cost / result.budget)} of the budget"
        if result.cost and result.budget
        else ""
    )
    demand = problem.settings.amount_text(problem.customers.demand.sum())
    return [
        _Tile(
            "XlrlaDepotCount",
            Column("Depots to rent", "count"),
            len(result.rented) if planned else None,
            f"of {len(problem.depots):,} candidates",
        ),
        _Tile("XlrlaRisk", Column("Risk", "risk"), result.risk, "per round, outages included"),
        _Tile("XlrlaCost", Column("Cost", "money"), result.cost, spent or "per round"),
        _Tile(
            "XlrlaExpectedShortage",
            Column("Expected shortage", "amount"),
            result.expected_shortage,
            f"of {demand} per round",
        ),
    ]


def _lesser_tiles(result: Result) -> list[_Tile]:
    in_doubt = result.status in ("feasible", "stopped")
    least_cost = "Least cost found" if in_doubt else "Least possible cost"
    return [
        _Tile("XlrlaStatus", Column("Status"), result.status),
        _Tile("XlrlaGap", Column("Gap to the proven bound", "share"), result.gap),
        _Tile("XlrlaBudget", Column("Budget", "money"), result.budget),
        _Tile("XlrlaMinimumCost", Column(least_cost, "money"), result.minimum_cost),
    ]


def _add_tiles(page: Composer, tiles: list[_Tile], size: Style, height: float) -> None:
    sheet, top = page.sheet, page.row
    heights = [20, height, 18 if any(tile.remark for tile in tiles) else 4]
    for each in heights:
        page.advance(each)
    sheet.style(CellRange(top, 0, len(heights), page.columns), styles.TEXT, styles.PANEL)
    for n, tile in enumerate(tiles):
        area = CellRange(top, n * _TILE_COLUMNS, len(heights), _TILE_COLUMNS)
        if tile is tiles[-1]:
            area = replace(area, width=page.columns - area.column)
        title = tile.column.title(page.settings)
        sheet.put(top, area.column, [[title]], styles.QUIET, Style(vertical="bottom", size=10))
        sheet.put(top + 2, area.column, [[tile.remark]], styles.SMALL, Style(vertical="top"))
        value = _NO_FIGURE if tile.value is None else tile.value
        style = size
        if not isinstance(value, str):
            notation = _notation(tile.column, value)
            room = sum(sheet.widths[area.column : area.column + area.width])
            style = text_size.shrunk_to_fit(notation.show(value), room, size)
            style = replace(style, number_format=notation.code)
        sheet.names[tile.name] = page.span(area.row_at(1), value, style)


def _notation(column: Column, value: float) -> Notation:
    if column.quantity == "share":
        return Notation(2 if value == 0 or value >= 0.95e-4 else 4, percent=True)
    # An expected amount is no multiple of a step, so it takes the decimals of any other figure.
    return Notation.of("number" if column.quantity == "amount" else column.quantity, [value])
