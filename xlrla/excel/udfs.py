"""The formulas as xlwings UDFs. On Windows, xlwings' server finds them here by name."""

from collections.abc import Callable
from typing import Any

from xlrla.excel.formulas.functions import FORMULAS
from xlrla.excel.live.cells import range_grid, with_errors_named
from xlrla.excel.xlwings_import import xw
from xlrla.inputs.tables.cells import Grid


class GridArgument(xw.conversion.Accessor):
    """A range with its address, so that a fault names its cell. Or else a value or an array."""

    @classmethod
    def reader(cls, options: dict[str, Any]) -> Callable[[Any], None]:
        def read(context: Any) -> None:
            if context.range is not None:
                context.value = range_grid(context.range)
            else:
                rows = xw.conversion.read(None, context.value, {"ndim": 2, "err_to_str": True})
                context.value = Grid(options["label"], with_errors_named(rows), kind="range")

        return read


def serve(class_id: str) -> None:
    xw.serve(class_id)  # type: ignore[call-arg, unused-ignore]


def _udf(formula: Any) -> Any:
    udf = xw.func(formula)
    for name in formula.__annotations__.keys() - {"return"}:
        udf = xw.arg(name, GridArgument, label=name)(udf)
    return xw.ret("default")(udf)


globals().update({name: _udf(formula) for name, formula in FORMULAS.items()})
