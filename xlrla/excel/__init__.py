"""The Excel add-in: its build and installer, its buttons and its formulas.

Every click and every formula imports this package, so it loads nothing until asked.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xlrla.excel.setup.doctor import Check, doctor
    from xlrla.excel.setup.installer import install, uninstall
    from xlrla.excel.setup.workbooks import write_button_workbook, write_example

__all__ = ["Check", "doctor", "install", "uninstall", "write_button_workbook", "write_example"]

_MODULES = {
    "Check": "setup.doctor",
    "doctor": "setup.doctor",
    "install": "setup.installer",
    "uninstall": "setup.installer",
    "write_button_workbook": "setup.workbooks",
    "write_example": "setup.workbooks",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
