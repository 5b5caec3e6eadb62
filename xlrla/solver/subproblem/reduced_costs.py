"""Narrowing a fixed set's choices by the prices of its LP.

A delivery's regret is its priced value less that of the customer's best choice. A plan scores at
least the LP's bound plus the regrets of all its deliveries.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlrla.model.problem import Flags, Floats
from xlrla.solver.subproblem.data import Choices

NOISE = 1e-5


@dataclass(frozen=True, eq=False)
class Regrets:
    choices: Choices
    priced: Floats  # One step on each lane, after the prices of stock and of the limit.
    flow: NDArray[np.float32]  # The LP's own shipments.
    single: bool

    def within(self, regret: Floats | float) -> Choices:
        """Only the choices whose regret is no more than this, in each scenario."""
        choices, price = self.choices, self.priced.min(axis=1)
        spare = np.reshape(regret, (-1, 1)) + NOISE
        steps = np.floor(np.maximum(spare, 0) / np.maximum(np.abs(price), 1e-12))
        low = np.where(price < 0, np.maximum(choices.low, choices.high - steps), choices.low)
        high = np.where(price > 0, np.minimum(choices.high, choices.low + steps), choices.high)
        lanes = (self._of_lanes() <= np.maximum(spare, NOISE)[:, None]) & (high > 0)[:, None]
        return Choices(choices.lanes & lanes, low, high)

    def core(self, count: int) -> Choices:
        """The LP's solution, and for each depot in each scenario the `count` least regretted ways
        to gain a customer, to lose one, and to ship more or less. So every depot can be balanced.
        """
        choices, used = self.choices, self.flow > NOISE
        best = self.priced.argmin(axis=1)[:, None] == np.arange(used.shape[1])[:, None]
        home = (used | (best & ~used.any(axis=1, keepdims=True))) & choices.lanes
        away = np.where(choices.lanes & ~home, self._of_lanes(), np.inf)
        next_best = away.min(axis=1, keepdims=True)
        leaves = _least(np.where(home, next_best, np.inf), count).any(axis=1, keepdims=True)
        lanes = home | _least(away, count) | (leaves & (away == next_best) & choices.lanes)

        amount = np.round(self.flow.sum(axis=1, dtype=float), 3)
        price = np.where(home, np.abs(self.priced), np.inf)
        varies = lanes.sum(axis=1) > 1
        for can_move in (amount > choices.low, amount < choices.high):
            movers = _least(np.where(can_move[:, None], price, np.inf), (count + 1) // 2)
            varies |= movers.any(axis=1)
        low = np.where(varies, choices.low, np.floor(amount).clip(choices.low, choices.high))
        high = np.where(varies, choices.high, np.ceil(amount).clip(choices.low, choices.high))
        return Choices(lanes, low, high)

    def of(self, shipments: Floats) -> Floats:
        """For each scenario, the regret of a plan's deliveries."""
        spent = (self.priced * shipments).sum(axis=(1, 2))
        return np.maximum(spent - self.best_value().sum(axis=(1, 2)), 0)

    def best_value(self) -> Floats:
        price = self.priced.min(axis=1)
        return (price * np.where(price > 0, self.choices.low, self.choices.high))[:, None]

    def _of_lanes(self) -> Floats:
        """The least regret of using each lane at all."""
        if not self.single:
            return self.priced - self.priced.min(axis=1, keepdims=True)
        least = np.maximum(self.choices.low, 1)[:, None]
        amount = np.where(self.priced > 0, least, self.choices.high[:, None])
        return self.priced * amount - self.best_value()


def _least(values: Floats, count: int) -> Flags:
    """Marks the `count` least finite values along the last axis."""
    marked = np.zeros(values.shape, bool)
    np.put_along_axis(marked, np.argsort(values, kind="stable")[..., :count], True, axis=-1)
    return marked & np.isfinite(values)
