"""xlwings' own Windows engine and UDF server, imported over a pywin32 that is only a shell.

Whatever stands in for Excel then has to answer as COM does, and all of xlwings above it is real.
It is the same on Windows and on a Mac, so that no test can reach an Excel that is running there.
"""

import asyncio  # noqa: F401  These must not be imported while Python passes for Windows.
import atexit
import codecs
import concurrent.futures.thread  # noqa: F401
import ctypes
import datetime
import os
import subprocess  # noqa: F401
import sys
import types
from unittest.mock import MagicMock, patch

import matplotlib.backends.backend_agg
import matplotlib.pyplot  # noqa: F401
import pandas  # noqa: F401

CALL_REJECTED, EXCEPTION, MISSING_ARGUMENT = -2147418111, -2147352567, -2147352572
SERVER_GONE = -2147023174
RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"


class ComError(Exception):
    def __init__(self, hresult, description="", code=-2146827284):
        details = (0, "Excel", description, None, 0, code) if description else None
        super().__init__(hresult, description, details, None)
        self.hresult, self.excepinfo = hresult, details


class ComObject:
    """Stands for pywin32's CDispatch."""


def _import_xlwings():
    names = "pywintypes pythoncom win32api win32con win32event win32gui win32process win32timezone"
    names += " win32com win32com.client win32com.server win32com.server.dispatcher"
    names += " win32com.server.policy win32com.server.util"
    shells = {name: MagicMock(name=name, __file__=name) for name in names.split()}
    shells["pywintypes"].configure_mock(com_error=ComError, TimeType=datetime.datetime, IID=str)
    shells["win32com.client"].configure_mock(CDispatch=ComObject, DispatchBaseClass=ComObject)
    shells["win32com"].server.util.unwrap.side_effect = ValueError
    shells["win32com"].client = shells["win32com.client"]
    shells["win32process"].GetWindowThreadProcessId = lambda window: (1, window)
    libraries = {"oledll": MagicMock(), "windll": MagicMock(), "PyDLL": MagicMock()}
    real = {name: sys.modules[name] for name in shells if name in sys.modules}
    sys.modules.update(shells)
    try:
        with (
            patch.object(sys, "platform", "win32"),
            patch.multiple(ctypes, create=True, **libraries),
            patch("asyncio.new_event_loop"),
            patch.dict(os.environ),
        ):
            import xlwings
    finally:
        for name in shells:
            del sys.modules[name]
        sys.modules.update(real)
    atexit.unregister(xlwings._xlwindows.cleanup)  # It would list the shell's windows for ever.
    return xlwings


xw = _import_xlwings()
codecs.register(lambda name: codecs.lookup("cp1252") if name == "mbcs" else None)


def connect(monkeypatch, excel):
    """Make `excel` the one that is running. Returns the sys.argv that xlwings will read."""
    engine, command_line = xw._xlwindows, []
    monkeypatch.setattr(engine, "get_excel_hwnds", lambda: [excel.WINDOW] * excel.is_running)
    monkeypatch.setattr(
        engine, "get_xl_app_from_hwnd", lambda _: engine.COMRetryObjectWrapper(excel.com)
    )
    monkeypatch.setattr(xw.main, "sys", types.SimpleNamespace(platform="win32", argv=command_line))
    return command_line
