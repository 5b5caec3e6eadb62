"""Numbers and lists as they read in a sentence."""

import math
from collections.abc import Iterable


def number(value: float, decimals: int = 2) -> str:
    """41,950.03 for ordinary sizes; four significant digits for tiny and huge ones."""
    size = abs(value)
    if size == 0 or 1 <= size < 1e15:
        return f"{value + 0.0:,.{decimals}f}"
    if 1e-4 <= size < 1:
        return f"{value:.{3 - math.floor(math.log10(size))}f}".rstrip("0").rstrip(".")
    return f"{value:.3e}"


def rounded_up(value: float) -> float:
    """To the digits that `number` shows, so that a limit still holds the value when typed in."""
    decimals = 2 if 1 <= value < 1e15 else 3 - math.floor(math.log10(value))
    return round(math.ceil(value * 10.0**decimals * (1 - 1e-13)) / 10.0**decimals, decimals)


def amount(value: float) -> str:
    """An amount with just the decimals that it has."""
    return f"{value + 0.0:,.6f}".rstrip("0").rstrip(".")


def percent(share: float) -> str:
    size = abs(share) * 100
    digits = f"{size:,.2f}".rstrip("0").rstrip(".") if size >= 0.01 else f"{size:.2g}"
    if 1e-7 <= size < 1e-4:  # A planner reads 0.000081% more easily than 8.1e-05%.
        digits = f"{float(digits):.8f}".rstrip("0")
    return f"{'-' if share < 0 else ''}{digits}%"


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}".rstrip()


def listing(items: Iterable[str], most: int = 12) -> str:
    """'D1, D2 and D3', cut short with a count when there are more than `most`."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
