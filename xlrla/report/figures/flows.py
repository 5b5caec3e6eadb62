"""What the map and the diagram both show."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlrla.model.plan import Plan
from xlrla.model.problem import Flags, Floats, Problem
from xlrla.palette import DepotStyle


@dataclass(frozen=True, eq=False)
class Flows:
    """Who ships what to whom, in a normal round or in an outage."""

    problem: Problem
    plan: Plan
    styles: Sequence[DepotStyle]  # Of every candidate.
    down: tuple[int, ...]  # The failed depots. Empty in a normal round.
    shipments: Floats
    shortage: Floats

    @property
    def title(self) -> str:
        return f"Who supplies whom in {'this outage' if self.down else 'a normal round'}"

    @cached_property
    def moved(self) -> Flags:
        """The lanes in use that a normal round does not use."""
        return (self.shipments > 0) & (self.plan.normal == 0)

    @cached_property
    def unchanged(self) -> Flags:
        """The depots that ship just what they normally do."""
        return np.asarray((self.shipments == self.plan.normal).all(axis=1))

    @cached_property
    def unserved(self) -> Flags:
        """The customers who get nothing."""
        return ~self.shipments.any(axis=0) & (self.shortage > 0)

    @cached_property
    def working(self) -> list[int]:
        """The surviving depots, and any other that a faulty plan ships from."""
        survives = self.plan.rented & ~np.isin(np.arange(len(self.plan.rented)), self.down)
        return np.flatnonzero(survives | self.shipments.any(axis=1)).tolist()
