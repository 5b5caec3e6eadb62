"""A family of depot sets: so many depots, some chosen and the rest from those still free."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from xlrla.model.problem import Flags, Floats
from xlrla.solver.instance import DepotSet, Network


@dataclass(frozen=True, eq=False)
class Multipliers:
    """Where the bound of a branch ended, and so where those of its parts begin."""

    customer: Floats
    crowding: Floats
    limit: float = 0.0


@dataclass(frozen=True, eq=False)
class Branch:
    count: int
    chosen: Flags
    free: Flags
    multipliers: Multipliers | None = None

    @property
    def vacancies(self) -> int:
        return self.count - int(self.chosen.sum())

    @property
    def size(self) -> int:
        """How many sets it holds."""
        return math.comb(int(self.free.sum()), self.vacancies) if self.vacancies >= 0 else 0

    def sets(self) -> list[DepotSet]:
        chosen = np.flatnonzero(self.chosen).tolist()
        additions = combinations(np.flatnonzero(self.free).tolist(), self.vacancies)
        return [tuple(sorted((*chosen, *added))) for added in additions]

    def settle(self, rented: Flags, dropped: Flags) -> "Branch":
        return replace(self, chosen=self.chosen | rented, free=self.free & ~rented & ~dropped)

    def split(self, depot: int) -> tuple["Branch", "Branch"]:
        one = np.arange(len(self.free)) == depot
        return self.settle(one, one & False), self.settle(one & False, one)

    def without_small_depots(self, network: Network) -> "Branch":
        """Drops each depot with which even the largest of the others are too little."""
        if not self.size or not self.vacancies:
            return self
        capacity = network.capacity
        largest = np.sort(capacity[self.free])[::-1][: self.vacancies - 1]
        others = np.concatenate([capacity[self.chosen], largest])
        held = others.sum() + capacity
        survives = held - np.maximum(others.max(initial=0), capacity)
        too_small = (held < network.total) | (survives < network.total_minimum)
        return self.settle(self.free & False, too_small)


def roots(network: Network) -> list[Branch]:
    """A branch for each number of depots: bounds are far tighter when that is known."""
    free = network.allowed & ~network.must
    return [Branch(count, network.must, free) for count in range(network.fewest, network.most + 1)]
