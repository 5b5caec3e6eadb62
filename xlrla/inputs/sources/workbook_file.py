"""An .xlsx or .xlsm file as a Book. Calamine reads the values, and the package has the rest."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from xlrla.inputs import limits
from xlrla.inputs.sources.book import Book, DefinedName, ExcelTable
from xlrla.inputs.sources.disk import opening, refusal, size_checked
from xlrla.inputs.sources.references import Directory
from xlrla.inputs.sources.sheet_scan import SheetScan
from xlrla.inputs.tables.cells import WHOLE_SHEET, Area, Grid
from xlrla.model.errors import InputError, Place

_SAVE_AS = "Open it in Excel, and save it as an Excel Workbook (.xlsx)."
_DAMAGED = (
    "The workbook is damaged or cut short. Copy it again from where it came, "
    "or let Excel repair it and save it."
)
_SHARED_PARTS = {
    "[content_types].xml",
    "_rels/.rels",
    "xl/_rels/workbook.xml.rels",
    "xl/sharedstrings.xml",
    "xl/styles.xml",
    "xl/workbook.xml",
}
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    CalamineError,
    EOFError,
    LookupError,
    RuntimeError,
    ValueError,
)


@contextmanager
def open_workbook(path: Path) -> Iterator[Book]:
    with ExitStack() as stack:
        with opening(path), _reading(path):
            _refuse_other_formats(size_checked(path))
            book = _WorkbookFile(path, stack)
        yield book


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in Calamine is no Exception, and has no class that can be imported.
        if isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException":
            raise refusal(path, _DAMAGED) from None
        raise


def _refuse_other_formats(path: Path) -> None:
    with path.open("rb") as file:
        start = file.read(4)
        if start == b"\xd0\xcf\x11\xe0":
            if "EncryptedPackage".encode("utf-16-le") in file.read():
                remedy = "Open it in Excel, and save a copy without the password."
                raise refusal(path, f"The workbook is protected by a password. {remedy}")
            raise refusal(path, f"This is in the old .xls format of Excel 97-2003. {_SAVE_AS}")
    if not start:
        raise refusal(path, "The file is empty. Copy or save it again.")
    if not start.startswith(b"PK"):
        raise refusal(path, f"This is not an .xlsx or .xlsm workbook. {_SAVE_AS}")


class _WorkbookFile:
    def __init__(self, path: Path, stack: ExitStack) -> None:
        self.path, self.place = path, Place(path.name)
        self.package = stack.enter_context(zipfile.ZipFile(path))
        self.parts = {
            part.filename.replace("\\", "/").lower(): part for part in self.package.filelist
        }
        unpacked = sum(part.file_size for part in self.package.filelist)
        limits.UNPACKED_SIZE.check(unpacked / limits.MEGABYTE, self.place)
        if "content.xml" in self.parts:
            raise refusal(path, f"This is an OpenDocument file (.ods). {_SAVE_AS}")
        if "xl/workbook.bin" in self.parts:
            raise refusal(path, f"This is a binary workbook (.xlsb). {_SAVE_AS}")
        if "xl/workbook.xml" not in self.parts:
            remedy = "If it is a zipped folder, unpack it."
            raise refusal(path, f"This archive is not an Excel workbook. {remedy} Else: {_SAVE_AS}")

        self.root = self._xml("xl/workbook.xml")
        worksheets = self._related("xl/workbook.xml", "worksheet")
        self.sheets = {
            sheet.attrib["name"]: worksheets[link]
            for sheet in self.root.iterfind("{*}sheets/{*}sheet")
            for attribute, link in sheet.items()
            if attribute.endswith("}id") and link in worksheets
        }
        # Calamine loads these whole. Unpacking them here first shows that their sizes are true.
        for part in _SHARED_PARTS & self.parts.keys():
            self._bytes(part)
        self.reader = CalamineWorkbook.from_filelike(stack.enter_context(path.open("rb")))

    def sheet_names(self) -> Sequence[str]:
        return list(self.sheets)

    def defined_names(self) -> Iterator[DefinedName]:
        sheets = self.root.iterfind("{*}sheets/{*}sheet")
        scopes = {str(n): sheet.attrib["name"].replace("'", "''") for n, sheet in enumerate(sheets)}
        for entry in self.root.iterfind("{*}definedNames/{*}definedName"):
            scope, name = scopes.get(entry.get("localSheetId", "")), entry.get("name", "")
            yield DefinedName(f"'{scope}'!{name}" if scope else name, f"={entry.text or ''}")

    def tables(self) -> list[ExcelTable]:
        with _reading(self.path):
            return [
                ExcelTable(
                    table.get("displayName") or table.attrib["name"], sheet, table.attrib["ref"]
                )
                for sheet, part in self.sheets.items()
                for table in map(self._xml, self._related(part, "table").values())
            ]

    def values(self, sheet: str) -> Grid:
        with _reading(self.path):
            scan = SheetScan(sheet, self._input_areas.get(sheet, {}), self._stores_zeros())
            with self.package.open(self.parts[self.sheets[sheet]]) as stream:
                scan.run(stream)
            reader = self._reader_with(sheet, scan.kept) if scan.is_shortened else self.reader
            cells = reader.get_sheet_by_name(sheet)
            rows: list[list[Any]] = cells.to_python(skip_empty_area=False)
        for (row, column), value in scan.hidden.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = value
        # Text that is merged down several rows, such as a status, holds for each of them.
        for (top, left), (bottom, _) in cells.merged_cell_ranges or ():
            if isinstance(text := Grid(sheet, rows).at(top, left), str):
                for below in rows[top + 1 : bottom + 1]:
                    if left < len(below):
                        below[left] = text
        return Grid(sheet, rows)

    @cached_property
    def _input_areas(self) -> dict[str, dict[str, Area]]:
        """By sheet and table, so that too many rows are refused before they are read."""
        directory = Directory(self)
        areas: dict[str, dict[str, Area]] = {}
        for table in limits.ROWS:
            if anchor := directory.find(table):
                areas.setdefault(anchor.sheet, {})[table] = anchor.area or WHOLE_SHEET
        for sheet, own in areas.items():
            if list(own) == [sheet]:  # On a table's own sheet, rows below its range are its too.
                own[sheet] = replace(own[sheet], bottom=WHOLE_SHEET.bottom)
        return areas

    def _reader_with(self, sheet: str, content: list[bytes]) -> CalamineWorkbook:
        """A reader of a copy in memory that has just this sheet, with this content."""
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as package:
            for part in _SHARED_PARTS & self.parts.keys():
                package.writestr(self.parts[part].filename, self._bytes(part))
            package.writestr(self.parts[self.sheets[sheet]].filename, b"".join(content))
        copy.seek(0)
        return CalamineWorkbook.from_filelike(copy)

    def _stores_zeros(self) -> bool:
        """XlsxWriter stores 0 for each formula, and marks the file so. Excel removes the mark."""
        mark = self.root.find("{*}calcPr[@calcId='124519'][@fullCalcOnLoad='1']")
        return mark is not None

    def _bytes(self, part: str) -> bytes:
        limits.PART_SIZE.check(self.parts[part].file_size / limits.MEGABYTE, self.place)
        with self.package.open(self.parts[part]) as stream:
            return stream.read(self.parts[part].file_size + 1)

    def _xml(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._bytes(part))

    def _related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part links to, by the link's id."""
        folder, name = posixpath.split(part)
        links = f"{folder}/_rels/{name}.rels"
        return {
            link.attrib["Id"]: posixpath.normpath(
                posixpath.join(folder, unquote(link.attrib["Target"]).replace("\\", "/"))
            )
            .lstrip("/")
            .lower()
            for link in (self._xml(links) if links in self.parts else ())
            if link.get("Type", "").endswith(f"/{kind}")
        }
