"""The workbook that a planner fills in."""

from collections.abc import Sequence
from pathlib import Path

from xlrla.files import PathLike, write_atomically
from xlrla.inputs import schema
from xlrla.model.problem import Problem
from xlrla.model.settings import Settings
from xlrla.sheets.layout import styles
from xlrla.sheets.layout.elements import Sheet
from xlrla.sheets.template import contents
from xlrla.sheets.template.lists import list_sheet
from xlrla.sheets.template.matrices import Labels, matrix_sheet
from xlrla.sheets.template.settings import settings_sheet
from xlrla.sheets.template.start import start_sheet
from xlrla.sheets.xlsx.writer import workbook_bytes


def template_sheets(
    problem: Problem | None = None, *, buttons: Sequence[tuple[str, str]] = ()
) -> list[Sheet]:
    """Blank, or filled from `problem`. Each of `buttons` is a caption and its macro."""
    settings = problem.settings if problem else Settings()
    depots, customers, lanes, roads, shared = (
        list_sheet(table, contents.rows(problem, table), settings)
        for table in (
            schema.DEPOTS,
            schema.CUSTOMERS,
            schema.LANES,
            schema.ROADS,
            schema.SHARED_OUTAGES,
        )
    )
    across = Labels(depots, problem.depots.ids if problem else ())
    down = Labels(customers, problem.customers.ids if problem else ())
    matrices = [
        matrix_sheet(table, across, down, contents.entries(problem, table), settings)
        for table in (schema.TRANSPORT_COST, schema.TRANSPORT_RISK)
    ]
    inputs = [depots, customers, *matrices, lanes, roads, shared, settings_sheet(settings)]
    for sheet in inputs:
        sheet.tab_colour = styles.INPUT_TAB
    return [start_sheet(problem, settings, buttons), *inputs]


def write_template(path: PathLike, problem: Problem | None = None) -> Path:
    """Write the template, blank or filled from `problem`."""
    return write_atomically(path, workbook_bytes(template_sheets(problem)))
