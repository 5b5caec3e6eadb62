"""A headless LibreOffice that answers as Excel does over COM, and runs the add-in's own VBA.

It cannot compile xlwings' module, so a click there only notes the Python that it would start.
"""

import builtins
import contextlib
import os
import signal
import subprocess
import sys
import time
from types import MethodType, SimpleNamespace
from unittest.mock import patch

import pytest
from pyopenvba import ExcelFile

from tests.excel import windows
from tests.programs import program
from xlrla.excel import system
from xlrla.excel.setup import build

_MODULES = ("XlrlaJobs", "XlrlaUser", "XlrlaSheets", "XlrlaDrawing", "XlrlaStyles", "XlrlaCharts")
_BRIDGE = """
Public Const DOCTOR_ADVICE As String = ""
Private Statement As String
Public Sub StartPython(ByVal python As String)
    Statement = python
End Sub
Public Function Started() As String
    Started = Statement
End Function
Public Function ListNames() As String
    For Each one In ThisWorkbook.Names
        ListNames = ListNames & one.Name & vbTab & one.RefersTo & vbLf
    Next
End Function
Public Sub AddName(ByVal name As String, ByVal target As String)
    ThisWorkbook.Names.Add name, target
End Sub
"""
_SOURCES = {name: system.resource(f"vba/{name}.bas") for name in _MODULES} | {"Bridge": _BRIDGE}
_ERROR = -2146826246  # #N/A
_XL_A1, _OOXML, _ALL_OPERATORS = 1, 5, 0x7FFFFFFF


class LibreOffice:
    WINDOW = 4242
    is_running = True

    def __init__(self, monkeypatch, document):
        self.document, self._scripts = document, {}
        self._argv = windows.connect(monkeypatch, self)
        self.com = _Object(Hwnd=self.WINDOW, Calculation=-4105, Run=self._run)
        book = _Object(Name=document.Title, Application=self.com, Names=_Names(self))
        book.Worksheets = _Sheets(self)
        self.com.Application, self.com.Workbooks = self.com, _Object(lambda _: book)
        self.book = book
        # Formulas as Excel spells them.
        self.parser = document.createInstance("com.sun.star.sheet.FormulaParser")
        mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
        self.parser.CompileEnglish, self.parser.FormulaConvention = True, _XL_A1
        self.parser.OpCodeMap = mapper.getAvailableMappings(_OOXML, _ALL_OPERATORS)

    def macro(self, name, *arguments):
        if name not in self._scripts:
            module = next(module for module, code in _SOURCES.items() if f" {name}(" in code)
            url = f"vnd.sun.star.script:VBAProject.{module}.{name}?language=Basic&location=document"
            self._scripts[name] = self.document.getScriptProvider().getScript(url)
        return self._scripts[name].invoke(arguments, (), ())[0]

    def click(self, action):
        self.macro("XlrlaClick", action)
        self._argv[:] = ["--wb=xlrla.xlam", "--from_xl=1", f"--hwnd={self.WINDOW}"]
        exec(self.macro("Started"), {})

    def _run(self, macro, *arguments):
        return self.macro(macro.rpartition("!")[2], *arguments)


class _Object(windows.ComObject):
    def __init__(self, call=None, **members):
        vars(self).update(members, _call=call)

    def __call__(self, key):
        return self._call(key)


class _Collection(windows.ComObject):
    def __init__(self, office):
        self.office = office

    def __call__(self, key):
        items = list(self)
        return items[key - 1] if isinstance(key, int) else next(i for i in items if i.Name == key)

    @property
    def Count(self):
        return len(list(self))


class _Names(_Collection):
    listed = ""

    def __iter__(self):
        self.listed = self.listed or self.office.macro("ListNames")
        for line in self.listed.splitlines():
            name, target = line.split("\t")
            title, _, address = target[1:].rpartition("!")
            yield _Name(self.office, name, target, title.strip("'"), address)

    def Add(self, name, target):
        self.office.macro("AddName", name, target)
        self.listed = ""


class _Name(windows.ComObject):
    def __init__(self, office, name, target, *place):
        self.Name, self.RefersTo, self._office, self._place = name, target, office, place

    @property
    def RefersToRange(self):
        return _Range(self._office, *self._place)


class _Sheets(_Collection):
    def __iter__(self):
        for title in self.office.document.Sheets.ElementNames:
            sheet = _Object(Name=title, Parent=self.office.book, ListObjects=[])
            sheet.Range = MethodType(lambda own, at: _Range(self.office, own.Name, at), sheet)
            yield sheet


class _Range(windows.ComObject):
    _oleobj_ = SimpleNamespace(
        GetTypeInfo=lambda: SimpleNamespace(
            GetTypeAttr=lambda: SimpleNamespace(iid=windows.RANGE_INTERFACE)
        )
    )

    def __init__(self, office, title, address):
        self._office, self._title = office, title
        self._cells = office.document.Sheets[title].getCellRangeByName(address)
        at = self._cells.RangeAddress
        self.Row, self.Column = at.StartRow + 1, at.StartColumn + 1
        self.Rows = _Object(Count=at.EndRow - at.StartRow + 1)
        self.Columns = _Object(Count=at.EndColumn - at.StartColumn + 1)
        self.Worksheet = office.book.Worksheets(title)

    @property
    def Value(self):
        """LibreOffice gives None for an error and "" for a blank."""
        swapped = {None: _ERROR, "": None}
        rows = tuple(tuple(swapped.get(one, one) for one in row) for row in self._cells.DataArray)
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

    @property
    def NumberFormat(self):
        """None if the cells differ."""
        if self._cells.UniqueCellFormatRanges.Count > 1:
            return None
        return self._office.document.NumberFormats.getByKey(self._cells.NumberFormat).FormatString

    @property
    def MergeCells(self):
        """Nothing that a test reads is merged downward."""
        return False

    @Value.setter
    def Value(self, rows):
        """As typed: an apostrophe marks text, and an equals sign a formula."""
        rows = rows if isinstance(rows, list) else [[rows]]
        self._cells.DataArray = [
            [one.removeprefix("'") if isinstance(one, str) else float(one) for one in row]
            for row in rows
        ]
        for down, row in enumerate(rows):
            for across, one in enumerate(row):
                if str(one).startswith("="):
                    cell = self._cells.getCellByPosition(across, down)
                    cell.setTokens(self._office.parser.parseFormula(one[1:], cell.CellAddress))


def add_macros(path):
    with ExcelFile(path) as file:
        for name, code in _SOURCES.items():
            file.vba_project().add_module(name, build._as_module(name, code))
        file.save()


@contextlib.contextmanager
def opened(path):
    """The workbook in a LibreOffice of its own, with macros allowed."""
    soffice, uno, pipe = program("soffice"), _uno(), f"xlrla{os.getpid()}"
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    process = subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL)
    try:
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        deadline, context = time.monotonic() + 120, None
        while context is None:
            assert time.monotonic() < deadline, "LibreOffice did not start"
            time.sleep(0.2)
            with contextlib.suppress(Exception):
                context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        desktop = context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        macros = uno.createUnoStruct("com.sun.star.beans.PropertyValue")
        macros.Name, macros.Value = "MacroExecutionMode", 4
        yield desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, (macros,))
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _uno():
    """Debian's python3-uno, kept from taking over every later import."""
    with (
        patch.object(sys, "path", [*sys.path, "/usr/lib/python3/dist-packages"]),
        patch.object(builtins, "__import__", builtins.__import__),
    ):
        try:
            import uno
        except (ImportError, SystemError):
            (pytest.fail if os.environ.get("XLRLA_TEST_ALL") else pytest.skip)("needs python3-uno")
    return uno
