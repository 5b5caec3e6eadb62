"""What can fail. An outage is a set of depots, and a depot's own outage is the simplest one."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Outages:
    """Events that each take out some depots. `takes_out` is [outage, depot]."""

    ids: tuple[str, ...] = ()
    probability: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    takes_out: NDArray[np.bool_] = field(default_factory=lambda: np.zeros((0, 0), bool))

    def __len__(self) -> int:
        return len(self.ids)

    def hitting(self, rented: NDArray[np.bool_]) -> list[int]:
        """The outages that take out a rented depot, and so are scenarios of such a plan."""
        return np.flatnonzero((self.takes_out & rented).any(axis=1)).tolist()
