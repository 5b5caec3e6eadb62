"""Amounts are planned in whole steps, such as 1 t or 0.1 t."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

MOST_DECIMALS = 6


def is_multiple(amounts: ArrayLike, step: float) -> NDArray[np.bool_]:
    """True where an amount is a whole number of steps, floating-point noise aside."""
    steps = np.asarray(amounts, dtype=float) / step
    return np.abs(steps - np.round(steps)) <= 1e-9 + 1e-13 * np.abs(steps)


def finest_step(amounts: ArrayLike) -> float:
    """The largest of 1, 0.1, 0.01 ... that divides every amount, or else the smallest allowed."""
    steps = [float(f"1e-{decimals}") for decimals in range(MOST_DECIMALS + 1)]
    return next((step for step in steps if is_multiple(amounts, step).all()), steps[-1])


def tidy(amounts: ArrayLike) -> NDArray[np.float64]:
    """Amounts without the noise of sums and products: 0.3, not 0.30000000000000004."""
    return np.round(np.asarray(amounts, dtype=float), MOST_DECIMALS + 3) + 0.0


def plain(amount: float) -> int | float:
    """For JSON, which then shows 60 and not 60.0."""
    return int(amount) if float(amount).is_integer() else float(amount)
