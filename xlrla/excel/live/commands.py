"""Drawing commands as the text that XlrlaDrawing.bas reads.

Text is the one thing that reaches VBA in the same way on Windows and on a Mac. It is plain ASCII,
with `~` between commands, and `|` between a command's name and each of its arguments:

    (nothing)    None or ""
    T, F         True and False
    12.5         a number of up to 15 digits
    #5,3,-2      any other number, exactly: (5 × 2^27 + 3) × 2^-2
    'Z\\00252rich  text, in which a backslash and five digits stand for a UTF-16 code
"""

import math
import re
import struct
from collections.abc import Iterable
from typing import Any

Command = tuple[Any, ...]  # Its name, then its arguments.

_NEEDS_ESCAPE = re.compile(r"[^ -\[\]-{}]")  # All but printable ASCII, and \ | ~.
_MANTISSA_BITS, _LOW_BITS = 53, 27


def encode(commands: Iterable[Command]) -> str:
    return "~".join("|".join([name, *map(_field, arguments)]) for name, *arguments in commands)


def _field(value: Any) -> str:
    if value is None or isinstance(value, str):
        return f"'{_NEEDS_ESCAPE.sub(_escaped, value)}" if value else ""
    if isinstance(value, bool):
        return "T" if value else "F"
    short = f"{value:.15g}"
    if float(short) == value:
        return short
    # VBA is not known to read 17 digits exactly, and the copy of the inputs has to match them.
    fraction, exponent = math.frexp(value)
    high, low = divmod(int(math.ldexp(fraction, _MANTISSA_BITS)), 2**_LOW_BITS)
    return f"#{high},{low},{exponent - _MANTISSA_BITS}"


def _escaped(character: re.Match[str]) -> str:
    codes = struct.iter_unpack("<H", character[0].encode("utf-16-le", "surrogatepass"))
    return "".join(f"\\{code:05}" for (code,) in codes)
