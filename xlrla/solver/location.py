"""Lagrangian bounds for renting so many depots and serving everyone once, many cases at a time.

Each customer offers a price for its demand. A depot is then worth its charge less what it would
earn, and the bound rents those that are worth most. Any prices give a valid bound.
"""

from dataclasses import dataclass

import numpy as np

from xlrla.model.problem import Flags, Floats

MOM, F0, DECAY, MU, LAM, TGT = 0.6, 1.0, 0.93, 0.3, 0.03, 0.002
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
    cases: Locations, start: Prices, cutoff: float, rounds: int, bold: float
) -> LocationBounds:
    best, popularity = _ascend(cases, start, cutoff, rounds, bold)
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
    cases: Locations, start: Prices, cutoff: float, rounds: int, bold: float
) -> tuple[Prices, Floats]:
    single = np.float32
    objective, limited, capacity = cases.objective, cases.limited, cases.capacity
    lane, demand = objective.lane.astype(single), cases.demand.astype(single)
    limited_lane = limited.lane.astype(single) if limited else lane
    customer, crowding, limit = start.customer.copy(), start.crowding.copy(), start.limit.copy()
    best = Prices(customer.copy(), crowding.copy(), limit.copy())
    highest = np.full(len(limit), -np.inf)
    forced = np.where(cases.chosen, -FORCED, np.where(cases.free, 0, FORCED))
    rank = np.arange(lane.shape[1]) < cases.count[:, None]
    case = np.arange(len(limit))[:, None]
    margin, earns = np.empty_like(lane), np.empty_like(lane)
    heading, limit_heading = np.zeros_like(customer), np.zeros_like(limit)
    popularity, rented = np.zeros(capacity.shape), np.zeros(capacity.shape, single)
    size = np.maximum(np.abs(customer) @ cases.demand, 1.0)
    spread = (
        np.minimum(customer.std(axis=1) + 0.1 * np.abs(customer).mean(axis=1), 1e6)[:, None] + 1e-3
    )
    stride = np.full_like(limit, bold)
    for round_ in range(rounds):
        rental = objective.rental - crowding * capacity
        if limited:
            np.multiply(limited_lane, limit.astype(single)[:, None, None], out=margin)
            margin += lane
            margin -= customer.astype(single)[:, None]
            rental += limit[:, None] * limited.rental
        else:
            np.subtract(lane, customer.astype(single)[:, None], out=margin)
        threshold = -crowding.astype(single)[:, :, None]
        np.less(margin, threshold, out=earns)
        load = earns @ demand
        margin *= earns
        worth = rental + margin @ demand + crowding * load
        rented[case, np.argsort(worth + forced, axis=1)] = rank
        prices = Prices(customer, crowding, limit)
        value = _constant(cases, prices) + (worth * rented).sum(axis=1)
        better = value > highest
        highest[better] = value[better]
        best.customer[better], best.crowding[better] = customer[better], crowding[better]
        best.limit[better] = limit[better]
        popularity += (rented - popularity) * max(1 / (round_ + 1), 0.1)
        if (highest >= cutoff).all():
            break

        unserved = 1 - (rented[:, None] @ earns)[:, 0]
        heading += (unserved - heading) * (1 - MOM)
        target = np.minimum(cutoff + TGT * size, highest + 0.05 * size)
        length = np.maximum(target - value, 0) / np.maximum(
            heading**2 @ cases.demand, 1e-3 * demand.sum()
        )
        length = np.minimum(F0 * stride * length, spread[:, 0])
        customer = customer + length[:, None] * heading
        excess = np.clip(load / np.maximum(capacity, 1) - 1, -1, 1)
        crowding = np.maximum(crowding + MU * stride[:, None] * spread * excess, 0)
        if limited:
            transport = np.multiply(earns, limited_lane, out=margin) @ demand
            each = (transport * rented).sum(axis=1) / np.maximum((load * rented).sum(axis=1), 1)
            over = limited.constant + (limited.rental * rented).sum(axis=1) + each * demand.sum()
            limit_heading += (np.clip(over / (-0.02 * limited.constant), -1, 1) - limit_heading) * (
                1 - MOM
            )
            change = np.maximum(
                LAM * stride * limit_heading * (limit + 0.3 * size / -limited.constant) * 3, -limit
            )
            limit = limit + change
            customer = customer + (change * each)[:, None]
        stride *= DECAY ** (30 / rounds)
    return best, popularity
