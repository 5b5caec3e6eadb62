"""The list of what is wrong with the input, with a link to each cell."""

from collections.abc import Sequence
from dataclasses import replace

from xlrla import palette
from xlrla.model.errors import Fault
from xlrla.model.settings import Settings
from xlrla.model.wording import counted
from xlrla.sheets.layout import styles
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import CellRange, Link, Sheet, Style, quoted
from xlrla.sheets.layout.fields import field

_MOST_LINKS = 200  # Each is a call into Excel.
_MESSAGE_WIDTH = 95.0


def fault_sheet(
    faults: Sequence[Fault], warnings: Sequence[Fault] = (), *, paper: str = "A4"
) -> Sheet:
    """For the workbook that holds the input. With nothing to list, it says that all is well."""
    page = _titled("Input check", "Click a place to go to its cell.", paper)
    if faults:
        verdict, style = f"{counted(len(faults), 'fault')} to mend before a solve.", styles.BAD
    elif warnings:
        verdict = f"The input can be solved. Look over {counted(len(warnings), 'warning')} first."
        style = styles.CAUTION
    else:
        verdict, style = "The input has no faults.", styles.GOOD
    page.paragraph(verdict, style, styles.STRONG, height=26)
    page.sheet.tab_colour = style.colour
    if faults or warnings:
        page.advance()
        places = _add_list(page, faults, warnings).column_at(1)
        page.sheet.style(replace(places, height=min(places.height, _MOST_LINKS)), styles.LINK)
        for n, fault in enumerate([*faults, *warnings][:_MOST_LINKS]):
            if fault.place and fault.place.sheet and fault.place.cell:
                target = f"{quoted(fault.place.sheet)}!{fault.place.cell}"
                page.sheet.links.append(Link(places.row_at(n), target))
    return page.finish()


def warning_sheet(warnings: Sequence[Fault], paper: str) -> Sheet:
    """For results, which may be in another workbook than the cells that it names."""
    page = _titled(
        "Warnings", "What looks wrong, and what was assumed in reading the input.", paper
    )
    _add_list(page, (), warnings)
    return page.finish()


def _titled(name: str, subtitle: str, paper: str) -> Composer:
    page = Composer(name, Settings(paper_size=paper), [12, 22, _MESSAGE_WIDTH])
    page.title(name, subtitle)
    return page


def _add_list(page: Composer, faults: Sequence[Fault], warnings: Sequence[Fault]) -> CellRange:
    rows = [
        [kind, fault.place.label if fault.place else None, fault.message]
        for kind, listed in (("Fault", faults), ("Warning", warnings))
        for fault in listed
    ]
    places = field("Where", "text", [row[1] for row in rows], 34)
    area = page.grid([field("Kind", "text", []), places, field("What is wrong", "text", [])], rows)
    page.as_list(area, filtered=False)
    page.sheet.style(area.body, styles.WRAPPED, Style(vertical="top"))
    kinds = area.body.column_at(0)
    page.sheet.style(kinds, styles.STRONG, Style(colour=palette.CAUTION))
    if faults:
        page.sheet.style(replace(kinds, height=len(faults)), Style(colour=palette.BAD))
    return area.body
