"""Shifting customers between depots until the stock meets their floors, and all is shipped."""

import numpy as np

from xlrla.model.problem import Floats
from xlrla.solver.response.spread import Steps

MOST_WORK = 20_000_000  # In lanes looked at, over all shifts.


def repaired(depot_of: Steps, stock: Steps, room: Steps, floor: Steps, price: Floats) -> Steps:
    """Each customer's depot, or -1. Each shift is the one that mends most for its rise in `price`.

    `room` is the most that a lane carries, and `floor` the least that a customer is to get.
    It may end with something left to mend.
    """
    depot_of = depot_of.copy()
    depots, placed = np.flatnonzero(stock), np.flatnonzero(depot_of >= 0)
    lanes = np.ix_(depots, placed)
    room, price, floor, stock = room[lanes], price[lanes], floor[placed], stock[depots]
    usable, weight = room >= np.maximum(floor, 1), float(room.max(initial=0)) + 1
    at, customers = np.searchsorted(depots, depot_of[placed]), np.arange(len(placed))

    def fault(held: Steps, owed: np.ndarray, wanted: np.ndarray) -> Floats:
        """A step of a floor that is not met counts for more than any one shift can ship."""
        return weight * np.maximum(owed - held, 0) + np.maximum(held - wanted, 0)

    for _ in range(MOST_WORK // max(room.size, 10_000) if room.size else 0):
        own = room[at, customers]
        owed, wanted = (np.bincount(at, steps, len(depots)) for steps in (floor, own))
        now = fault(stock, owed, wanted)
        left = fault(stock[at], owed[at] - floor, wanted[at] - own)
        joined = fault(stock[:, None], owed[:, None] + floor, wanted[:, None] + room)
        mended = np.where(usable, now[at] - left + now[:, None] - joined, 0)
        mended[at, customers] = 0
        if mended.max() <= 0:
            break
        rise = np.where(mended > 0, (price - price[at, customers]) / np.maximum(mended, 1), np.inf)
        depot, customer = np.unravel_index(rise.argmin(), rise.shape)
        at[customer] = depot
    depot_of[placed] = depots[at]
    return depot_of
