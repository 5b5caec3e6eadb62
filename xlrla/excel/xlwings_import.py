"""xlwings, imported without the habits that xlrla does not want. Import it only from here."""

import atexit
import sys

# xlwings takes a second to import matplotlib, for pictures that xlrla never gives it.
_HIDDEN = {name: None for name in ["matplotlib"] if name not in sys.modules}
sys.modules.update(_HIDDEN)  # type: ignore[arg-type]
try:
    import xlwings as xw
finally:
    for _name in _HIDDEN:
        del sys.modules[_name]

__all__ = ["xw"]

if _windows := sys.modules.get("xlwings._xlwindows"):
    # On exit it would kill every Excel that has no window, those of other programs too.
    atexit.unregister(_windows.cleanup)
    # While a cell is being edited it would retry for ever, with no pause.
    _windows.N_COM_ATTEMPTS = 1_000  # type: ignore[attr-defined]
if _mac := sys.modules.get("xlwings._xlmac"):
    # On exit it would run a macro of the user's own xlwings add-in.
    atexit.unregister(_mac.cleanup)
