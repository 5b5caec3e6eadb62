"""The emulator's objects as pywin32 would hand them to Python."""

import datetime
from decimal import Decimal
from types import MethodType, SimpleNamespace

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject

from tests.excel import windows

_FIRST_ERROR = -2146828288  # A cell's error 2042 arrives as this plus 2042.


class Com(windows.ComObject):
    def __init__(self, target, excel):
        vars(self).update(_target=target, _excel=excel)

    @property
    def _oleobj_(self):
        is_range = self._target.vba_type_name == "Range"
        attributes = SimpleNamespace(iid=windows.RANGE_INTERFACE if is_range else "")
        return SimpleNamespace(GetTypeInfo=lambda: SimpleNamespace(GetTypeAttr=lambda: attributes))

    def __getattr__(self, name):
        member = self._target.vba_member(name)
        takes_arguments = (self._target.vba_type_name, name) == ("Worksheet", "Range")
        if takes_arguments or (member and member.kind == "method"):
            return MethodType(lambda self, *given, **named: self._get(name, *given, **named), self)
        return self._get(name)

    def __setattr__(self, name, value):
        self._cross(name, lambda: self._target.vba_set(name, to_vba(value)))

    def __call__(self, *arguments):
        return self._get("Item", *arguments)

    def __iter__(self):
        return iter(self._cross("_NewEnum", lambda: tuple(self._target.vba_iterate())))

    def _get(self, name, *given, **named):
        given = [to_vba(argument) for argument in given if argument is not None]
        return self._cross(name, lambda: self._target.vba_get(name, given, named))

    def _cross(self, name, call):
        with self._excel.one_at_a_time:
            self._excel.hear(name)
            try:
                return to_python(call(), self._excel, in_cell=name.startswith("Value"))
            except VBARuntimeError as error:
                raise windows.ComError(windows.EXCEPTION, str(error)) from error


def to_python(value, excel, in_cell=False):
    def each(items):
        return tuple(to_python(item, excel, in_cell) for item in items)

    match value:
        case VBAObject():
            return Com(value, excel)
        case vba.VBAArray(dimensions=2):
            height = value.bounds[0][1] - value.bounds[0][0] + 1
            return tuple(each(value.items[row::height]) for row in range(height))
        case vba.VBAArray():
            return each(value.items)
        case tuple():
            return each(value)
        case vba.VBAErrorValue():
            return _FIRST_ERROR + value.number
        case vba.VBADate():
            return value.to_datetime()
        case Decimal():
            return Decimal(value)
        case int() if not isinstance(value, bool):
            return float(value) if in_cell else int(value)
    if value is vba.MISSING:
        return windows.MISSING_ARGUMENT
    return None if any(value is one for one in (vba.EMPTY, vba.NOTHING, vba.NULL)) else value


def to_vba(value):
    match value:
        case windows.xw._xlwindows.COMRetryObjectWrapper():
            return to_vba(value._inner)
        case Com():
            return value._target
        case [list() | tuple(), *_]:
            items = [to_vba(item) for column in zip(*value, strict=True) for item in column]
            return vba.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
        case list() | tuple():
            return vba.VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
        case None:
            return vba.EMPTY
        case int() if not isinstance(value, bool):
            return vba.VBAInt(value, "Long")
    # pywin32 takes nothing else, and no number of numpy's.
    assert type(value) in (str, float, bool, datetime.datetime), value
    return value
