"""The formulas as xlwings UDFs. On Windows, xlwings' server finds them here by name."""

from collections.abc import Callable
from functools import partial
from typing import Any

from xlrla.excel.formulas.cases import WorkbookGrid
from xlrla.excel.formulas.functions import FORMULAS
from xlrla.excel.live.cells import range_grid, with_errors_named
from xlrla.excel.xlwings_import import xw
from xlrla.inputs.tables.cells import Grid

_MOST_NAMED_ROWS = 1_000  # The name may stand for whole columns.


class GridArgument(xw.conversion.Accessor):
    """A range with its address, so that a fault names its cell. Or else a value or an array."""

    @classmethod
    def reader(cls, options: dict[str, Any]) -> Callable[[Any], None]:
        def read(context: Any) -> None:
            if context.range is not None:
                named = partial(_named_grid, context.range)
                context.value = WorkbookGrid(**vars(range_grid(context.range)), named=named)
            else:
                rows = xw.conversion.read(None, context.value, {"ndim": 2, "err_to_str": True})
                context.value = Grid(options["label"], with_errors_named(rows), kind="range")

        return read


def serve(class_id: str) -> None:
    xw.serve(class_id)  # type: ignore[call-arg, unused-ignore]


def _named_grid(beside: xw.Range, name: str) -> Grid | None:
    """None if the workbook has no such name, or it refers to no cells."""
    try:
        cells = beside.sheet.book.names[name].refers_to_range
        return range_grid(cells.resize(min(cells.shape[0], _MOST_NAMED_ROWS)))
    except Exception:
        return None


def _udf(formula: Any) -> Any:
    udf = xw.func(formula)
    for name in formula.__annotations__.keys() - {"return"}:
        udf = xw.arg(name, GridArgument, label=name)(udf)
    return xw.ret("default")(udf)


globals().update({name: _udf(formula) for name, formula in FORMULAS.items()})
