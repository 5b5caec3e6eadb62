"""Builds the add-in and the button workbook from text, without Excel."""

import io
import tempfile
import zipfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from pyopenvba import ExcelFile

from xlrla.excel.formulas.signatures import signatures
from xlrla.excel.setup.xlwings_vba import xlwings_module
from xlrla.excel.system import resource
from xlrla.sheets import workbook_bytes
from xlrla.sheets.layout.elements import Sheet

BUTTONS = [(caption, f"Click{caption}") for caption in ("Check", "Solve", "Stop", "Report")]

_ADD_IN_MODULES = ("XlrlaJobs", "XlrlaPython", "XlrlaSheets", "XlrlaLooks", "XlrlaCharts")
_RIBBON_PART = "customUI/customUI.xml"
_RIBBON_RELATIONSHIP = (
    f'<Relationship Id="xlrlaRibbon" Target="{_RIBBON_PART}" '
    'Type="http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"/>'
)
_PROPERTIES = (
    '<cp:coreProperties xmlns:dc="http://purl.org/dc/elements/1.1/" '
    'xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties">'
    "<dc:title>xlrla</dc:title><dc:creator>xlrla</dc:creator></cp:coreProperties>"
)
_PLAIN_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_MACRO_WORKBOOK = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"


def add_in_bytes() -> bytes:
    modules = {name: resource(f"vba/{name}.bas") for name in _ADD_IN_MODULES}
    modules |= {"XlrlaFormulas": _formula_wrappers(), "xlwings": xlwings_module()}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "built.xlam")
        with ExcelFile.create_new(path) as book:
            book.vba_project().delete_module("Module1")
            for name, code in modules.items():
                book.vba_project().add_module(name, _as_module(name, code))
            book.set_module("ThisWorkbook", resource("vba/ThisWorkbook.cls").replace("\n", "\r\n"))
            book.save()
        content = path.read_bytes()
    end = "</Relationships>"
    edits: dict[str, Callable[[str], str]] = {
        _RIBBON_PART: lambda _: resource("ribbon.xml"),
        "_rels/.rels": lambda text: text.replace(end, _RIBBON_RELATIONSHIP + end),
        "docProps/core.xml": lambda _: _PROPERTIES,
    }
    return _edited(content, edits)


def button_workbook_bytes(sheets: Sequence[Sheet]) -> bytes:
    """An .xlsm of these sheets, with the macros that BUTTONS name."""
    types = {"[Content_Types].xml": lambda text: text.replace(_PLAIN_WORKBOOK, _MACRO_WORKBOOK)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "built.xlsm")
        path.write_bytes(_edited(workbook_bytes(sheets), types))
        with ExcelFile(path) as book:
            code = _as_module("XlrlaButtons", resource("vba/XlrlaButtons.bas"))
            book.add_vba_project().add_module("XlrlaButtons", code)
            book.save()
        return path.read_bytes()


def _formula_wrappers() -> str:
    jinja = Environment(trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined)
    jinja.filters["literal"] = lambda text: '"{}"'.format(text.replace('"', '""'))
    return jinja.from_string(resource("vba/XlrlaFormulas.bas.jinja")).render(formulas=signatures())


def _as_module(name: str, code: str) -> str:
    return f'Attribute VB_Name = "{name}"\n{code}'.replace("\n", "\r\n")


def _edited(package: bytes, edits: Mapping[str, Callable[[str], str]]) -> bytes:
    with zipfile.ZipFile(io.BytesIO(package)) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    for name, edit in edits.items():
        parts[name] = edit(parts.get(name, b"").decode()).encode()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as new:
        for name, part in parts.items():
            # With no date in it, the same sources give the same bytes.
            new.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return content.getvalue()
