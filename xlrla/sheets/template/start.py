"""Start: takes a newcomer to a first solve, and shows how far the input has come."""

from collections.abc import Sequence

from xlrla import palette
from xlrla.inputs import schema
from xlrla.model.problem import Problem
from xlrla.model.settings import Settings
from xlrla.sheets.layout import styles
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import Button, CellRange, Formula, Link, Sheet, Style
from xlrla.sheets.results import labels
from xlrla.sheets.template import contents

_COLUMNS, _WIDTH = 6, 18.0
_PURPOSE = (
    "Which depots to rent, what to stock, who supplies whom, and what to do when a depot fails: "
    "at the least risk that your budget allows."
)


def start_sheet(
    problem: Problem | None, settings: Settings, buttons: Sequence[tuple[str, str]]
) -> Sheet:
    page = Composer("Start", settings, [_WIDTH] * _COLUMNS)
    page.paragraph("Plan your hazardous-materials depots", styles.TITLE)
    page.paragraph(_PURPOSE, styles.QUIET)
    if problem:
        filled = f"This workbook holds a case already ({labels.case_name(problem)}). Go to step 4."
        page.paragraph(filled, styles.GOOD, height=24)
    if buttons:
        page.advance()
        for n, (caption, macro) in enumerate(buttons):
            page.sheet.buttons.append(Button(CellRange(page.row, n), caption, macro))
        page.advance(33)
    steps = _Steps(page, problem)

    page.heading("1  List your depots and customers")
    steps.table(schema.DEPOTS, "Depots", "Each one that you could rent: at least two.")
    steps.table(schema.CUSTOMERS, "Customers", "What each needs, and the least that it must get.")

    page.heading("2  Give the lanes between them, in one of four ways")
    steps.table(schema.TRANSPORT_COST, "Transport cost", "Two matrices: the cost of each lane …")
    steps.table(schema.TRANSPORT_RISK, "Transport risk", "… and its risk.")
    steps.table(schema.LANES, "Lanes", "Or a row for each open lane.")
    steps.table(
        schema.ROADS,
        "Roads",
        "Or a road network. Give each depot and customer its node, and set cost_per_distance.",
    )
    steps.row(
        "Coordinates ›",
        "Depots!A1",
        "Or none of these, for a first estimate. Give each depot and customer its latitude and "
        "longitude, and set cost_per_distance and risk_per_distance.",
    )

    page.heading("3  Set the budget")
    steps.row(
        "Settings ›",
        "Settings!A1",
        "A sum, or a margin over the least possible cost. Planning rules and units are here too.",
    )

    page.heading("4  Solve")
    where = "the buttons above" if buttons else "the xlrla tab of the ribbon"
    lacking = "If Excel asks, enable macros." if buttons else "No such tab? Run:  xlrla install"
    steps.row("In Excel", None, f"Click Check, then Solve, on {where}. {lacking}")
    steps.row(
        "Or in a terminal",
        None,
        "Save this workbook, then run:  xlrla solve FILE --report plan.pdf",
    )
    steps.row(
        "Then read",
        None,
        "Summary has the decision, Allocation who supplies whom, and Contingency every outage. "
        "Outage shows one outage at a time.",
    )

    page.heading("Only if you need them")
    steps.table(
        schema.SHARED_OUTAGES,
        "Shared outages",
        "Events, such as a flood, that take out several depots at once.",
        schema.SHARED_OUTAGES.name,
    )
    steps.row(
        "Options ›",
        "Depots!A1",
        "A small or a large depot at one site: give each a row, with the same Option of.",
    )
    steps.row(
        "Delivery rules ›",
        "Settings!A1",
        "Limit the length of deliveries, or keep customers with their own depot in an outage.",
    )

    page.advance(18)
    page.sheet.put(page.row, 0, [["Type in these"]], styles.TEXT, styles.INPUT)
    key = "Yellow cells are yours. Amounts, costs and probabilities are all per delivery round."
    page.text(CellRange(page.row, 1, 1, _COLUMNS - 1), key, styles.QUIET)
    page.advance(21)
    page.sheet.tab_colour = palette.ACCENT
    return page.finish()


class _Steps:
    def __init__(self, page: Composer, problem: Problem | None) -> None:
        self.page, self.problem = page, problem

    def row(self, label: str, target: str | None, text: str, tally: Formula | None = None) -> None:
        page, sheet = self.page, self.page.sheet
        sheet.style(CellRange(page.row, 0, 1, _COLUMNS), styles.ROW)
        cell = sheet.put(
            page.row, 0, [[label]], styles.TEXT, styles.LINK if target else styles.STRONG
        )
        if target:
            sheet.links.append(Link(cell, target))
        page.text(CellRange(page.row, 1, 1, _COLUMNS - 1 - bool(tally)), text)
        if tally:
            tallied = Style(number_format=f'#,##0 "entered"{styles.PAD};;"empty"{styles.PAD}')
            sheet.put(page.row, _COLUMNS - 1, [[tally]], styles.NUMBER, styles.QUIET, tallied)
        page.advance(22)

    def table(self, table: schema.Table, label: str, text: str, sheet: str = "") -> None:
        """A link to the table, and a count of its rows or entries."""
        name = table.name
        if table.entry:
            entries = f"INDEX({name},2,2):INDEX({name},ROWS({name}),COLUMNS({name}))"
            count, now = f"COUNTA({entries})", sum(map(len, contents.entries(self.problem, table)))
        else:
            count, now = f"COUNTA(INDEX({name},0,1))-1", len(contents.rows(self.problem, table))
        self.row(f"{label} ›", f"'{sheet or label}'!A1", text, Formula(f"=IFERROR({count},0)", now))
