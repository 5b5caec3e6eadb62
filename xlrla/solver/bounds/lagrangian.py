"""Lagrangian bounds for renting so many depots and serving everyone once, many cases at a time.

Each customer offers a price for its demand. A depot is then worth its charge less what it would
earn, and the bound rents those that are worth most. Any prices give a valid bound.
"""

from dataclasses import dataclass, replace

import numpy as np

from xlrla.model.problem import Flags, Floats
from xlrla.solver.instance import ROUNDING

MOMENTUM = 0.4  # The weight of the newest subgradient in the direction of travel.
LAST_STEP = 0.11  # As a share of the first.
CAPACITY_STEP, LIMIT_STEP = 0.3, 0.09
SINGLE_SIZE = 1e6  # What a total is scaled to, to stay in the range of single precision.
LARGEST_SINGLE = 1e20
FORCED = 1e32  # Sorts a chosen depot before, and an excluded one after, all the others.


@dataclass(frozen=True, eq=False)
class Charges:
    """constant[case] + rental[case, depot] + lane[case, depot, customer] for each step."""

    constant: Floats
    rental: Floats
    lane: Floats

    def in_single(self, scale: float) -> "Charges":
        def scaled(figures: Floats) -> Floats:
            return np.clip(figures * scale, -LARGEST_SINGLE, LARGEST_SINGLE)

        return Charges(scaled(self.constant), scaled(self.rental), scaled(self.lane))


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
    capacity: Floats
    limit: Floats

    def times(self, scale: float, limit_scale: float) -> "Prices":
        return Prices(self.customer * scale, self.capacity * scale, self.limit * limit_scale)


@dataclass(frozen=True, eq=False)
class LocationBounds:
    bound: Floats
    prices: Prices
    flipped: Floats  # [case, depot]: the bound if a rented depot is dropped, or another is rented.
    rented: Flags
    frequency: Floats  # How often each depot was rented in the last rounds, from 0 to 1.


def bound_locations(
    cases: Locations, start: Prices, cutoff: float, rounds: int, step_size: float
) -> LocationBounds:
    """`cutoff` must be finite. The ascent ends there, and takes its scale from it."""
    scale = SINGLE_SIZE / cutoff
    limited, exchange = cases.limited, 1.0
    if limited:
        limit_scale = SINGLE_SIZE / max(np.abs(limited.constant).max(), 1e-200)
        limited, exchange = limited.in_single(limit_scale), scale / limit_scale
    scaled = replace(cases, objective=cases.objective.in_single(scale), limited=limited)
    best, frequency = _ascend(scaled, start.times(scale, exchange), SINGLE_SIZE, rounds, step_size)
    best = best.times(1 / scale, 1 / exchange)
    # The ascent runs in single precision; the bound that counts is worked out in double.
    worth = _worth(cases, best)
    ranked = np.where(cases.chosen, -np.inf, np.where(cases.free, worth, np.inf))
    order = np.argsort(ranked, axis=1, kind="stable")
    rented = np.argsort(order, axis=1) < cases.count[:, None]
    bound = _constant(cases, best) + (worth * rented).sum(axis=1)
    sizes = np.abs(best.customer) @ cases.demand + (best.capacity * cases.capacity).sum(axis=1)
    sizes += np.abs(cases.objective.constant) + np.abs(worth * rented).sum(axis=1)
    if cases.limited:
        sizes += best.limit * np.abs(cases.limited.constant)
    bound -= 10 * ROUNDING * sizes
    ranked = np.hstack([np.take_along_axis(ranked, order, 1), np.full((len(bound), 1), np.inf)])
    last, following = (np.take_along_axis(ranked, cases.count[:, None] + n, 1) for n in (-1, 0))
    flipped = bound[:, None] + np.where(rented, following - worth, worth - last)
    return LocationBounds(bound, best, flipped, rented, frequency)


def _constant(cases: Locations, prices: Prices) -> Floats:
    constant = cases.objective.constant + prices.customer @ cases.demand
    return constant + prices.limit * cases.limited.constant if cases.limited else constant


def _worth(cases: Locations, prices: Prices) -> Floats:
    rental, lane = cases.objective.rental, cases.objective.lane
    if cases.limited:
        rental = rental + prices.limit[:, None] * cases.limited.rental
        lane = lane + prices.limit[:, None, None] * cases.limited.lane
    margin = lane + prices.capacity[:, :, None] - prices.customer[:, None]
    return rental - prices.capacity * cases.capacity + np.minimum(margin, 0) @ cases.demand


def _ascend(
    cases: Locations, start: Prices, cutoff: float, rounds: int, step_size: float
) -> tuple[Prices, Floats]:
    """The best prices met, and each depot's frequency."""
    start = Prices(
        start.customer.clip(-1e12, 1e12), start.capacity.clip(0, 1e12), start.limit.clip(0, 1e6)
    )
    ascent = _Ascent(cases, start)
    best = Prices(start.customer.copy(), start.capacity.copy(), start.limit.copy())
    highest, frequency = np.full(len(start.limit), -np.inf), np.zeros(cases.capacity.shape)
    for done in range(rounds):
        value, prices = ascent.value(), ascent.prices
        better = value > highest
        highest[better], best.limit[better] = value[better], prices.limit[better]
        best.customer[better] = prices.customer[better]
        best.capacity[better] = prices.capacity[better]
        frequency += (ascent.rented - frequency) * max(1 / (done + 1), 0.1)
        if (highest >= cutoff).all():
            break
        # Aiming a little past the cutoff gets there sooner.
        target = np.minimum(cutoff + 0.002 * ascent.size, highest + 0.05 * ascent.size)
        ascent.move(np.maximum(target - value, 0), step_size * LAST_STEP ** (done / rounds))
    return best, frequency


class _Ascent:
    """Subgradient steps with momentum, in single precision and without new large arrays."""

    def __init__(self, cases: Locations, start: Prices) -> None:
        self.cases, self.prices = cases, start
        self.size = np.maximum(np.abs(start.customer) @ cases.demand, 1e-20)
        self.rented = np.zeros(cases.capacity.shape, np.float32)
        self._demand = cases.demand.astype(np.float32)
        self._lane = cases.objective.lane.astype(np.float32)
        self._limited_lane = cases.limited.lane.astype(np.float32) if cases.limited else self._lane
        self._margin, self._serves = np.empty_like(self._lane), np.empty_like(self._lane)
        self._forced = np.where(cases.chosen, -FORCED, np.where(cases.free, 0, FORCED))
        self._within_count = np.arange(self._lane.shape[1]) < cases.count[:, None]
        self._case = np.arange(len(self._lane))[:, None]
        spread = start.customer.std(axis=1) + 0.1 * np.abs(start.customer).mean(axis=1)
        self._spread = np.maximum(spread, 1e-3 * SINGLE_SIZE / cases.demand.sum() * (spread == 0))
        self._heading, self._limit_heading = np.zeros_like(start.customer), np.zeros_like(self.size)

    def value(self) -> Floats:
        cases, prices, margin = self.cases, self.prices, self._margin
        rental = cases.objective.rental - prices.capacity * cases.capacity
        offer = prices.customer.astype(np.float32)[:, None]
        if cases.limited:
            rental += prices.limit[:, None] * cases.limited.rental
            np.multiply(self._limited_lane, prices.limit.astype(np.float32)[:, None, None], margin)
            margin += self._lane
            margin -= offer
        else:
            np.subtract(self._lane, offer, out=margin)
        np.less(margin, -prices.capacity.astype(np.float32)[:, :, None], out=self._serves)
        margin *= self._serves
        self._load = self._serves @ self._demand
        worth = rental + margin @ self._demand + prices.capacity * self._load
        self.rented[self._case, np.argsort(worth + self._forced, axis=1)] = self._within_count
        return _constant(cases, prices) + (worth * self.rented).sum(axis=1)

    def move(self, wanted: Floats, step_size: float) -> None:
        """Towards a value that is `wanted` higher."""
        cases, prices = self.cases, self.prices
        unserved = 1 - (self.rented[:, None] @ self._serves)[:, 0]
        self._heading += (unserved - self._heading) * MOMENTUM
        slope = np.maximum(self._heading**2 @ cases.demand, 1e-3 * cases.demand.sum())
        length = np.minimum(step_size * wanted / slope, self._spread)
        customer = prices.customer + length[:, None] * self._heading
        # Every depot's price of room moves, rented or not, so that it is ready when it is chosen.
        excess = np.minimum(self._load / np.maximum(cases.capacity, 1) - 1, 1)
        capacity = prices.capacity + CAPACITY_STEP * step_size * self._spread[:, None] * excess
        limit = prices.limit
        if cases.limited:
            change, use_of_a_step = self._limit_change(cases.limited, step_size)
            limit, customer = limit + change, customer + (change * use_of_a_step)[:, None]
        self.prices = Prices(customer, np.maximum(capacity, 0), limit)

    def _limit_change(self, limited: Charges, step_size: float) -> tuple[Floats, Floats]:
        """The change in the limit's price, and how much of the limit a delivered step uses."""
        used = np.multiply(self._serves, self._limited_lane, out=self._margin) @ self._demand
        delivered = np.maximum((self._load * self.rented).sum(axis=1), 1)
        each = (used * self.rented).sum(axis=1) / delivered
        rental = (limited.rental * self.rented).sum(axis=1)
        excess = limited.constant + rental + each * self.cases.demand.sum()
        allowed, price = np.maximum(np.abs(limited.constant), 1.0), self.prices.limit
        self._limit_heading += (
            (excess / (0.02 * allowed)).clip(-1, 1) - self._limit_heading
        ) * MOMENTUM
        change = LIMIT_STEP * step_size * self._limit_heading * (price + 0.3 * self.size / allowed)
        return np.maximum(change, -price), each
