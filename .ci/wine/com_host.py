"""The tests' emulator of Excel behind a real window and COM, with Python in other processes."""

import atexit
import ctypes
import os
import re
import subprocess
import time
from functools import partial
from importlib.metadata import version
from pathlib import Path
from types import MethodType
from typing import ClassVar

import pythoncom
import win32com.client
import win32con
import win32event
import win32gui
import winerror
from pyopenvba.interpreter._objects import VBAObject, method
from win32com.server import policy, util
from win32com.server.exception import COMException

from tests.excel import com, emulator, windows
from xlrla.excel.setup import configuration

_WM_GETOBJECT, _EXCELS_ERROR = 0x3D, -2146827284
_START, _END = 1, -1  # Modes of xlwings' DLL.


class HostedExcel(emulator.Excel):
    """`click` runs the VBA's own command line, and a formula goes through xlwings' own DLL."""

    def __init__(self, monkeypatch, add_in):
        monkeypatch.setattr(emulator, "_Server", _DllServer)
        monkeypatch.setattr(emulator.Excel, "WINDOW", _window(self))
        super().__init__(monkeypatch, add_in)
        self.dispatch = _outward(self.com)
        self._pythons = []

    def run_python(self):
        self.serve(until=lambda: not self.commands and not self._pythons)

    def serve(self, until, seconds=900):
        """Answer other processes and start what the VBA asks for, as Excel does when it is idle."""
        deadline = time.monotonic() + seconds
        while not until():
            assert time.monotonic() < deadline, "Python did not finish"
            while self.commands:  # WScript.Shell expands variables before it runs a command.
                line = os.path.expandvars(self.commands.pop())
                self._pythons.append(
                    subprocess.Popen(line, creationflags=subprocess.CREATE_NO_WINDOW)
                )
            win32event.MsgWaitForMultipleObjects((), 0, 100, win32event.QS_ALLINPUT)
            pythoncom.PumpWaitingMessages()
            self._pythons = [python for python in self._pythons if python.poll() is None]
            self.fire("XlrlaShowDialog")
            self.fire("XlrlaTell")

    def quit(self):
        win32gui.DestroyWindow(self.WINDOW)


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_ushort), ("data", ctypes.c_void_p), ("more", ctypes.c_void_p))


def activate_server(command, mode=_START):
    """As the VBA does it, with the DLL from the folder above the recorded Python.

    As in Excel, a server lasts until this process ends: under Wine, one that was ended earlier
    could not be started again.
    """
    folder = configuration.recorded_interpreter().parents[1]
    dll, result = ctypes.WinDLL(str(folder / f"xlwings64-{version('xlwings')}.dll")), _Variant()
    activate = partial(dll.XLPyDLLActivateAuto, ctypes.byref(result), command.encode("mbcs"))
    if activate(mode):
        raise RuntimeError(ctypes.wstring_at(result.data))
    atexit.register(activate, _END)
    if result.kind == pythoncom.VT_DISPATCH:
        server = pythoncom.ObjectFromAddress(result.data, pythoncom.IID_IDispatch)
        return win32com.client.Dispatch(server)
    return None


class _DllServer(VBAObject):
    def __init__(self, excel, command):
        self.excel, self.command = excel, command
        excel.servers.append(command)

    @method
    def CallUDF(self, module, name, arguments):
        values = [
            pythoncom.ArgNotFound if value == windows.MISSING_ARGUMENT else _outward(value)
            for value in com.to_python(arguments, self.excel, in_cell=True)
        ]
        return com.to_vba(activate_server(self.command).CallUDF(module, name, values))


def _window(excel):
    """Excel's three nested windows, through which xlwings finds it. Returns the outermost."""
    _HOSTS[:] = [excel]
    handles = [0]
    for name in ("XLMAIN", "XLDESK", "EXCEL7"):
        style = win32con.WS_CHILD if handles[-1] else 0
        handles.append(
            win32gui.CreateWindow(name, name, style, 0, 0, 9, 9, handles[-1], 0, 0, None)
        )
    return handles[1]


def _on_message(window, message, first, second):
    if message != _WM_GETOBJECT:
        return win32gui.DefWindowProc(window, message, first, second)
    # pywin32 gives an object's address only in its repr.
    address = int(re.search(r"obj at 0x(\w+)", repr(_HOSTS[0].dispatch))[1], 16)
    return ctypes.windll.oleacc.LresultFromObject(
        bytes(memoryview(pythoncom.IID_IDispatch)), ctypes.c_size_t(first), ctypes.c_void_p(address)
    )


def _range_type():
    """xlwings knows a range by the id of its interface."""
    library = pythoncom.CreateTypeLib2(pythoncom.SYS_WIN32, str(Path("never-saved.tlb")))
    info = library.CreateTypeInfo("Range", pythoncom.TKIND_DISPATCH)
    info.SetGuid(windows.RANGE_INTERFACE)
    return library, info.QueryInterface(pythoncom.IID_ITypeInfo)


class _Held:
    """pywin32 probes what it wraps for attributes, each of which would be a call into Excel."""

    def __init__(self, target):
        self.target = target


class _Dispatch(policy.BasicWrapPolicy):
    """IDispatch for an object of the emulator."""

    ids: ClassVar = {}

    def _wrap_(self, held):
        super()._wrap_(held)
        self._com_interfaces_ = []

    def _getdispid_(self, name, _):
        return self.ids.setdefault(name, 1000 + len(self.ids))

    def _getidsofnames_(self, names, _):
        return [self._getdispid_(name, 0) for name in names]

    def _GetTypeInfoCount_(self):
        return 0

    def _GetTypeInfo_(self, *_):
        if self._obj_.target._target.vba_type_name != "Range":
            raise COMException(scode=winerror.E_NOTIMPL)
        return 0, _RANGE_TYPE

    def _invokeex_(self, member_id, _, flags, arguments, *__):
        try:
            return _outward(self._invoke(member_id, flags, [*map(_inward, arguments)]))
        except windows.ComError as error:
            raise COMException(str(error), scode=_EXCELS_ERROR) from error

    def _invoke(self, member_id, flags, arguments):
        target = self._obj_.target
        if member_id == pythoncom.DISPID_NEWENUM:
            return util.NewEnum([*map(_outward, target)])
        if member_id == pythoncom.DISPID_VALUE:
            return target(*arguments)
        name = next(name for name, own in self.ids.items() if own == member_id)
        if flags & (pythoncom.DISPATCH_PROPERTYPUT | pythoncom.DISPATCH_PROPERTYPUTREF):
            return setattr(target, name, arguments[-1])
        member = None if name.startswith("_") else getattr(target, name)
        is_method = isinstance(member, MethodType)
        if name.startswith("_") or (is_method and flags == pythoncom.DISPATCH_PROPERTYGET):
            raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)
        return member(*arguments) if is_method else member


def _outward(value):
    if isinstance(value, com.Com):
        return util.wrap(_Held(value), usePolicy=_Dispatch)
    return [*map(_outward, value)] if isinstance(value, tuple) else value


def _inward(value):
    if isinstance(value, tuple):
        return tuple(map(_inward, value))
    return util.unwrap(value).target if type(value).__name__ == "PyIDispatch" else value


_HOSTS = []
_LIBRARY, _RANGE_TYPE = _range_type()
for _name in ("XLMAIN", "XLDESK", "EXCEL7"):
    _kind = win32gui.WNDCLASS()
    _kind.lpszClassName, _kind.lpfnWndProc = _name, _on_message
    win32gui.RegisterClass(_kind)
