"""Spreading missed minimums evenly, as shares of each customer's minimum.

A step that a customer misses weighs the percentage of its minimum that it then goes without,
rounded up. The unevenness is the sum of these weights. It is least when everyone misses the same
share, as nearly as whole steps and whole percentages allow.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Steps = NDArray[np.int64]

BANDS = 100
WEIGHTS = np.arange(1, BANDS + 1)


def band_edges(minimum: Steps) -> Steps:
    """[customer, k]: how many missed steps weigh k or less."""
    return minimum[:, None] * np.arange(BANDS + 1) // BANDS


def unevenness(minimum: Steps, missed: Steps) -> int:
    beyond = np.maximum(missed[:, None] - band_edges(minimum)[:, :-1], 0)
    return sum(beyond.sum(axis=1).tolist())


def level(minimum: Steps, at_least: Steps, total: int) -> int:
    """The weight of the last step missed, when `total` steps are spread evenly."""
    sums = np.maximum(band_edges(minimum), at_least[:, None]).sum(axis=0)
    return int(np.searchsorted(sums, total))


def evenly(minimum: Steps, at_least: Steps, total: int, order: Sequence[int]) -> Steps:
    """`total` missed steps with the least unevenness. Of equals, the first in `order` is cut."""
    edges = np.maximum(band_edges(minimum), at_least[:, None])
    last = level(minimum, at_least, total)
    missed = edges[:, max(last - 1, 0)]
    return missed + in_turn(edges[:, last] - missed, total - int(missed.sum()), order)


def in_turn(room: Steps, total: int, order: Sequence[int]) -> Steps:
    """Up to `total` steps, given to each in `order` until its room is full."""
    given, ordered = np.zeros_like(room), room[list(order)]
    given[list(order)] = np.clip(total - (np.cumsum(ordered) - ordered), 0, ordered)
    return given


def windows(minimum: Steps, at_least: Steps, total: int, most_uneven: int) -> tuple[Steps, Steps]:
    """The least and most that each customer misses, in any spread that is no more uneven.

    With the even spread's level as the price of a step, each step further from that spread adds
    |weight - level| to the unevenness, and no customer can add more than there is to spare.
    """
    even = evenly(minimum, at_least, total, range(len(minimum)))
    spare = most_uneven - unevenness(minimum, even)
    price = level(minimum, at_least, total)
    edges = np.maximum(band_edges(minimum), at_least[:, None])
    widths = np.diff(edges, axis=1)

    def affordable(bands: Steps) -> Steps:
        """The steps that fit, taking these bands outwards from the level."""
        extra = np.abs(WEIGHTS[bands] - price)
        added = widths[:, bands] * extra
        left = spare - (np.cumsum(added, axis=1) - added)
        return np.clip(left // extra, 0, widths[:, bands]).sum(axis=1)

    below, above = np.flatnonzero(price > WEIGHTS)[::-1], np.flatnonzero(price < WEIGHTS)
    return edges[:, max(price - 1, 0)] - affordable(below), edges[:, price] + affordable(above)
