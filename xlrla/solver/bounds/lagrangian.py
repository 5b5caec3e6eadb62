"""Lagrangian bounds for renting so many depots and serving everyone once, many cases at a time.

Each customer offers a price for its demand. A depot is then worth its charge less what it would
earn, and the bound rents those that are worth most. Any prices give a valid bound.
"""

from dataclasses import dataclass

import numpy as np

from xlrla.model.problem import Flags, Floats

AGILITY = 0.4  # The weight of the newest subgradient in the direction of travel.
LAST_STRIDE = 0.11  # As a share of the first.
CROWDING_STRIDE, LIMIT_STRIDE = 0.3, 0.09
FORCED = 1e25  # Sorts a chosen depot before, and an excluded one after, all the others.


@dataclass(frozen=True, eq=False)
class Charges:
    """constant[case] + rental[case, depot] + lane[case, depot, customer] for each step."""

    constant: Floats
    rental: Floats
    lane: Floats


@dataclass(frozen=True, eq=False)
class Locations:
    """The cases. `limited`, if there is one, must not be above 0."""

    count: np.ndarray
    chosen: Flags
    free: Flags
    capacity: Floats
    demand: Floats
    objective: Charges
    limited: Charges | None = None


@dataclass(frozen=True, eq=False)
class Prices:
    customer: Floats
    crowding: Floats
    limit: Floats


@dataclass(frozen=True, eq=False)
class LocationBounds:
    bound: Floats
    prices: Prices
    flipped: Floats  # [case, depot]: the bound if a rented depot is dropped, or another is rented.
    rented: Flags
    popularity: Floats  # How often each depot was rented in the last rounds, from 0 to 1.


def bound_locations(
    cases: Locations, start: Prices, cutoff: float, rounds: int, stride: float
) -> LocationBounds:
    best, popularity = _ascend(cases, start, cutoff, rounds, stride)
    # The ascent runs in single precision; the bound that counts is worked out in double.
    worth = _worth(cases, best)
    ranked = np.where(cases.chosen, -np.inf, np.where(cases.free, worth, np.inf))
    order = np.argsort(ranked, axis=1, kind="stable")
    rented = np.argsort(order, axis=1) < cases.count[:, None]
    bound = _constant(cases, best) + (worth * rented).sum(axis=1)
    ranked = np.hstack([np.take_along_axis(ranked, order, 1), np.full((len(bound), 1), np.inf)])
    last, following = (np.take_along_axis(ranked, cases.count[:, None] + n, 1) for n in (-1, 0))
    flipped = bound[:, None] + np.where(rented, following - worth, worth - last)
    return LocationBounds(bound, best, flipped, rented, popularity)


def _constant(cases: Locations, prices: Prices) -> Floats:
    constant = cases.objective.constant + prices.customer @ cases.demand
    return constant + prices.limit * cases.limited.constant if cases.limited else constant


def _worth(cases: Locations, prices: Prices) -> Floats:
    rental, lane = cases.objective.rental, cases.objective.lane
    if cases.limited:
        rental = rental + prices.limit[:, None] * cases.limited.rental
        lane = lane + prices.limit[:, None, None] * cases.limited.lane
    margin = lane + prices.crowding[:, :, None] - prices.customer[:, None]
    return rental - prices.crowding * cases.capacity + np.minimum(margin, 0) @ cases.demand


def _ascend(
    cases: Locations, start: Prices, cutoff: float, rounds: int, stride: float
) -> tuple[Prices, Floats]:
    """The best prices met, and each depot's popularity."""
    ascent = _Ascent(cases, start)
    best = Prices(start.customer.copy(), start.crowding.copy(), start.limit.copy())
    highest, popularity = np.full(len(start.limit), -np.inf), np.zeros(cases.capacity.shape)
    for done in range(rounds):
        value, prices = ascent.value(), ascent.prices
        better = value > highest
        highest[better], best.limit[better] = value[better], prices.limit[better]
        best.customer[better] = prices.customer[better]
        best.crowding[better] = prices.crowding[better]
        popularity += (ascent.rented - popularity) * max(1 / (done + 1), 0.1)
        if (highest >= cutoff).all():
            break
        # Aiming a little past the cutoff gets there sooner.
        target = np.minimum(cutoff + 0.002 * ascent.size, highest + 0.05 * ascent.size)
        ascent.move(np.maximum(target - value, 0), stride * LAST_STRIDE ** (done / rounds))
    return best, popularity


class _Ascent:
    """Subgradient steps with momentum, in single precision and without new large arrays."""

    def __init__(self, cases: Locations, start: Prices) -> None:
        self.cases, self.prices = cases, start
        self.size = np.maximum(np.abs(start.customer) @ cases.demand, 1.0)
        self.rented = np.zeros(cases.capacity.shape, np.float32)
        self._demand = cases.demand.astype(np.float32)
        self._lane = cases.objective.lane.astype(np.float32)
        self._limited_lane = cases.limited.lane.astype(np.float32) if cases.limited else self._lane
        self._margin, self._serves = np.empty_like(self._lane), np.empty_like(self._lane)
        self._forced = np.where(cases.chosen, -FORCED, np.where(cases.free, 0, FORCED))
        self._within_count = np.arange(self._lane.shape[1]) < cases.count[:, None]
        self._case = np.arange(len(self._lane))[:, None]
        spread = start.customer.std(axis=1) + 0.1 * np.abs(start.customer).mean(axis=1)
        self._spread = spread.clip(1e-3, 1e6)
        self._heading, self._limit_heading = np.zeros_like(start.customer), np.zeros_like(self.size)

    def value(self) -> Floats:
        cases, prices, margin = self.cases, self.prices, self._margin
        rental = cases.objective.rental - prices.crowding * cases.capacity
        offer = prices.customer.astype(np.float32)[:, None]
        if cases.limited:
            rental += prices.limit[:, None] * cases.limited.rental
            np.multiply(self._limited_lane, prices.limit.astype(np.float32)[:, None, None], margin)
            margin += self._lane
            margin -= offer
        else:
            np.subtract(self._lane, offer, out=margin)
        np.less(margin, -prices.crowding.astype(np.float32)[:, :, None], out=self._serves)
        margin *= self._serves
        self._load = self._serves @ self._demand
        worth = rental + margin @ self._demand + prices.crowding * self._load
        self.rented[self._case, np.argsort(worth + self._forced, axis=1)] = self._within_count
        return _constant(cases, prices) + (worth * self.rented).sum(axis=1)

    def move(self, wanted: Floats, stride: float) -> None:
        """Towards a value that is `wanted` higher."""
        cases, prices = self.cases, self.prices
        unserved = 1 - (self.rented[:, None] @ self._serves)[:, 0]
        self._heading += (unserved - self._heading) * AGILITY
        slope = np.maximum(self._heading**2 @ cases.demand, 1e-3 * cases.demand.sum())
        length = np.minimum(stride * wanted / slope, self._spread)
        customer = prices.customer + length[:, None] * self._heading
        # Every depot's price of room moves, rented or not, so that it is ready when it is chosen.
        excess = np.minimum(self._load / np.maximum(cases.capacity, 1) - 1, 1)
        crowding = prices.crowding + CROWDING_STRIDE * stride * self._spread[:, None] * excess
        limit = prices.limit
        if cases.limited:
            change, use_of_a_step = self._limit_change(cases.limited, stride)
            limit, customer = limit + change, customer + (change * use_of_a_step)[:, None]
        self.prices = Prices(customer, np.maximum(crowding, 0), limit)

    def _limit_change(self, limited: Charges, stride: float) -> tuple[Floats, Floats]:
        """The change in the limit's price, and how much of the limit a delivered step uses."""
        used = np.multiply(self._serves, self._limited_lane, out=self._margin) @ self._demand
        delivered = np.maximum((self._load * self.rented).sum(axis=1), 1)
        each = (used * self.rented).sum(axis=1) / delivered
        rental = (limited.rental * self.rented).sum(axis=1)
        excess = limited.constant + rental + each * self.cases.demand.sum()
        allowed, price = np.maximum(np.abs(limited.constant), 1.0), self.prices.limit
        self._limit_heading += (
            (excess / (0.02 * allowed)).clip(-1, 1) - self._limit_heading
        ) * AGILITY
        change = LIMIT_STRIDE * stride * self._limit_heading * (price + 0.3 * self.size / allowed)
        return np.maximum(change, -price), each
