"""The workbooks that go with the add-in."""

from pathlib import Path

from xlrla.examples import BEIJING
from xlrla.excel.formulas.example_sheet import formula_sheet
from xlrla.excel.setup.build import BUTTONS, button_workbook_bytes
from xlrla.files import PathLike, write_atomically
from xlrla.inputs import read
from xlrla.model.errors import OutputError
from xlrla.model.problem import Problem
from xlrla.sheets import template_sheets, workbook_bytes
from xlrla.sheets.layout.elements import Sheet


def write_button_workbook(path: PathLike, problem: Problem | None = None) -> Path:
    """Write the template as an .xlsm with buttons, blank or filled from `problem`."""
    return _write(path, problem, [], ".xlsm")


def write_example(path: PathLike) -> Path:
    """Write the Beijing case with a sheet of formulas. As an .xlsm, it has buttons too."""
    return _write(path, read(BEIJING), [formula_sheet()], ".xlsx", ".xlsm")


def _write(path: PathLike, problem: Problem | None, extra: list[Sheet], *suffixes: str) -> Path:
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise OutputError(f"Cannot write {path}: its name must end in {' or '.join(suffixes)}.")
    if suffix == ".xlsx":
        return write_atomically(path, workbook_bytes([*template_sheets(problem), *extra]))
    sheets = [*template_sheets(problem, buttons=BUTTONS), *extra]
    return write_atomically(path, button_workbook_bytes(sheets))
