"""The parts of Excel that the emulator lacks. They note what is done to them, and do nothing.

Each member is looked up in Excel's own type library, of which the emulator keeps a list.
"""

from pyopenvba.apps.excel import Range, Worksheet
from pyopenvba.interpreter._inventory import member_exists
from pyopenvba.interpreter._objects import MemberSpec, VBAObject
from pyopenvba.interpreter._values import VBAInt

# Members that do not give an object of their own name.
_GIVES = {
    ("ChartObjects", "Add"): "ChartObject",
    ("ChartObjects", "Item"): "ChartObject",
    ("FormatConditions", "Add"): "FormatCondition",
    ("SeriesCollection", "NewSeries"): "Series",
    ("Chart", "Axes"): "Axis",
    ("Chart", "ChartGroups"): "ChartGroup",
    ("Series", "Format"): "ChartFormat",
    ("ChartFormat", "Fill"): "FillFormat",
    ("ChartFormat", "Line"): "LineFormat",
    ("FillFormat", "ForeColor"): "ColorFormat",
    ("LineFormat", "ForeColor"): "ColorFormat",
    ("Axis", "MajorGridlines"): "Gridlines",
    ("FormatCondition", "Borders"): "Border",
}
_UNLISTED = ("FillFormat", "LineFormat", "ColorFormat")  # They belong to Office as a whole.
_HIDDEN = ("Font", "Border")  # Of a chart's parts. The list leaves out what Excel 2007 hid.
_VALUES = {"Width": 400.0, "Height": 300.0}


class Unmodelled(VBAObject):
    def __init__(self, kind, notes):
        self.vba_type_name, self._notes = kind, notes

    def vba_get(self, name, args=(), named=None):
        self._note(name, [*args, *(named or {}).values()])
        if name == "Count":
            return VBAInt(self._count(), "Long")
        if name == "RightFooter":
            return next((text for own, text in self._notes if own.endswith(name) and text), "")
        kind = _GIVES.get((self.vba_type_name, name), name)
        return _VALUES.get(name) if name in _VALUES else Unmodelled(kind, self._notes)

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        self._note(name, value)

    def _count(self):
        """How many were added. Series count for the chart that was last added or picked."""
        charts, chart = [], None
        for name, given in self._notes:
            if name == "ChartObjects.Add":
                charts.append(chart := [])
            elif name == "ChartObjects.Item":
                chart = charts[given[0] - 1]
            elif name == "SeriesCollection.NewSeries":
                chart.append(name)
        added = [name for name, _ in self._notes if name == f"{self.vba_type_name}.Add"]
        return len(chart if self.vba_type_name == "SeriesCollection" else added)

    def _note(self, name, value):
        if self.vba_type_name not in _UNLISTED and name not in _HIDDEN:
            assert member_exists(self.vba_type_name, name, "excel"), (self.vba_type_name, name)
        self._notes.append((f"{self.vba_type_name}.{name}", value))


def notes(sheet, member):
    """Every value that was given to a member, such as "ChartTitle.Text", on this sheet."""
    return [value for name, value in vars(sheet).get("unmodelled", []) if name == member]


def _add(owner, name):
    def get(self, *_):
        return Unmodelled(name, vars(getattr(self, "sheet", self)).setdefault("unmodelled", []))

    assert member_exists(owner.vba_type_name, name, "excel")
    owner.vba_add_member(MemberSpec(name, "property", getter=get))


for _name in ("ChartObjects", "PageSetup", "Tab", "HPageBreaks", "ResetAllPageBreaks"):
    _add(Worksheet, _name)
_add(Range, "FormatConditions")
Worksheet.vba_add_member(MemberSpec("DisplayPageBreaks", "property", setter=lambda _, value: None))
Range._vba_members["autofit"] = MemberSpec("AutoFit", "method", lambda _: True)
