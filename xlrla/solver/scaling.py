"""Bringing figures of any size into the range in which SCIP's tolerances are harmless."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlrla.model.problem import Floats

SCALED_SIZE = 1e6
CAP = 1e3  # Times the size: no coefficient is left larger.
OUTGROWN = 30.0  # Times the size: a model that scores more must be scaled again.
# The price of passing the limit, in shares of the objective for the same share of the limit.
# With it an LP has a solution at any limit, so "over the limit" is a bound that can be checked.
OVERSPENDING = 1e4


@dataclass(frozen=True)
class Scaling:
    """For a total that is about `size`, or more.

    Figures are never negative, so capping them can only lower a total: a bound on the capped model
    is a bound on the true one.
    """

    size: float

    @property
    def factor(self) -> float:
        """A power of two, which loses no digits."""
        return float(2.0 ** round(math.log2(SCALED_SIZE / self.size)))

    def __call__(self, figures: ArrayLike) -> Floats:
        return np.minimum(figures, CAP * self.size) * self.factor

    def outgrown_by(self, value: float) -> bool:
        return value > OUTGROWN * self.size
