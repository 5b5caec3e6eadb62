"""Lagrangian bounds for many whole depot sets at once.

Each scenario pays a price for each step that a depot ships, and the depot's stock earns it back.
With a price on capacity too, every customer can choose alone, and any prices give a valid bound.
"""

from dataclasses import dataclass

import numpy as np

from xlrla.model.problem import Floats
from xlrla.solver.instance import PROHIBITIVE, Indices, Measure, Network

ROUNDS, FEW_ROUNDS = 30, 8
ELEMENTS_AT_ONCE = 150_000  # About what stays in the processor's cache.


@dataclass(frozen=True, eq=False)
class SetBounds:
    bound: Floats
    prices: Floats  # [set, scenario, member], with the normal round last.


def bound_sets(
    network: Network, measure: Measure, sets: Indices, cutoff: float, rounds: int = ROUNDS
) -> SetBounds:
    """Bounds for [set, member] depots. Work on a set ends once its bound passes `cutoff`."""
    return _in_chunks(network, measure, sets, cutoff, rounds, outages=True)


def estimate_sets(network: Network, measure: Measure, sets: Indices, cutoff: float) -> Floats:
    """A quick guess that takes each outage for a normal round. It is not a bound."""
    return _in_chunks(network, measure, sets, cutoff, FEW_ROUNDS, outages=False).bound


def _in_chunks(
    network: Network, measure: Measure, sets: Indices, cutoff: float, rounds: int, outages: bool
) -> SetBounds:
    members = sets.shape[1]
    outages = outages and bool(network.probability.any())
    size = max(ELEMENTS_AT_ONCE // (members * len(network.demand) * (members if outages else 1)), 1)
    bound, prices = np.full(len(sets), -np.inf), np.zeros((len(sets), members + 1, members))

    for first in range(0, len(sets), size):
        active = np.arange(first, min(first + size, len(sets)))
        ascent = _Ascent(network, measure, sets[active], outages)
        for _ in range(rounds):
            value, used = ascent.step()
            better = value > bound[active]
            bound[active[better]], prices[active[better]] = value[better], used[better]
            going = bound[active] < cutoff
            if not going.any():
                break
            if going.mean() < 0.8:
                active = active[going]
                ascent.keep(going)
    return SetBounds(bound, prices)


class _Prices:
    """Prices that each move by their own stride: longer while the direction holds, else shorter."""

    def __init__(self, start: Floats, stride: Floats) -> None:
        self.value = start
        self.stride = np.zeros_like(start) + stride.reshape(-1, *[1] * (start.ndim - 1))
        self.direction = np.zeros_like(start)

    def move(self, excess: Floats, least: float = -np.inf, most: float = np.inf) -> None:
        direction = np.sign(excess)
        direction[
            ((self.value <= least) & (excess < 0)) | ((self.value >= most) & (excess > 0))
        ] = 0
        self.stride *= _STRIDE_CHANGE[(direction * self.direction).astype(int)]
        self.value = np.minimum(np.maximum(self.value + direction * self.stride, least), most)
        self.direction = direction

    def __getitem__(self, kept: np.ndarray) -> "_Prices":
        prices = _Prices(self.value[kept], np.zeros(1))
        prices.stride, prices.direction = self.stride[kept], self.direction[kept]
        return prices


_STRIDE_CHANGE = np.array([1.0, 1.2, 0.5])  # After no move, the same way, and (at -1) a turn.


class _Ascent:
    """Arrays are [set, failed member, member, customer], or some of those in that order."""

    def __init__(self, network: Network, measure: Measure, sets: Indices, outages: bool) -> None:
        self.network, self.outages = network, outages
        members = sets.shape[1]
        probability = network.probability[sets]
        rented_probability = probability.sum(axis=1)
        normal_weight = network.normal_weight(rented_probability)
        lane = measure.lane[sets]
        self.constant = measure.rental[sets].sum(axis=1)
        if outages:
            self.constant += rented_probability * (measure.shortage @ network.demand)
        else:
            normal_weight = normal_weight + rented_probability
        self.probability, self.holding = probability, measure.stock[sets]
        self.capacity = network.capacity[sets]
        closed = ~network.normal_open[sets]
        self.normal = np.where(closed, PROHIBITIVE, lane * normal_weight[:, None, None])
        lane_spread = np.minimum(np.abs(lane - lane.mean(axis=1, keepdims=True)), 1e3).mean((1, 2))
        stride = 0.15 * lane_spread + 0.1 * self.holding.std(axis=1) + 1e-3
        self.crowding = _Prices(np.zeros(sets.shape), stride)
        if outages:
            self.outage = np.where(network.outage_open[sets], lane - measure.shortage, PROHIBITIVE)
            self.own_failure = np.eye(members) * PROHIBITIVE
            self.survives = 1 - np.eye(members)
            self.local = _Prices(np.zeros((*sets.shape, members)), stride)
            # Customers dearer than this level are cut: about one depot's share of them.
            nearest = np.sort(self.outage.min(axis=1), axis=1)
            level = nearest[:, int((nearest.shape[1] - 1) * (1 - 0.5 / members))]
            level = np.where(level < PROHIBITIVE, level, 0)
            level = np.maximum(level, 0) if network.reserve else level
            self.level = _Prices(np.repeat(level[:, None], members, axis=1), stride)

    def keep(self, kept: np.ndarray) -> None:
        names = ["constant", "probability", "holding", "capacity", "normal", "crowding"]
        for name in names + ["outage", "local", "level"] * self.outages:
            setattr(self, name, getattr(self, name)[kept])

    def step(self) -> tuple[Floats, Floats]:
        """The bound at the present prices, and those prices. They then move to raise it."""
        network = self.network
        value = self.constant - (self.crowding.value * self.capacity).sum(axis=1)
        charge = self.holding + self.crowding.value
        prices = np.zeros((len(value), charge.shape[1] + 1, charge.shape[1]))
        if self.outages:
            price = self.local.value + self.level.value[:, :, None]
            prices[:, :-1] = self.probability[:, :, None] * price
            priced = self.outage[:, None] - (price - self.own_failure)[..., None]
            best = priced.min(axis=2)
            amount = np.where(best > 0, network.minimum, network.demand)
            shipped = _shipped(priced, best, amount) * self.survives
            scenario = (best * amount).sum(axis=2) + self.level.value * network.total
            value += (self.probability * scenario).sum(axis=1)
            charge += (self.probability[:, :, None] * self.local.value).sum(axis=1)
            charge -= self.probability * self.level.value
        # Stock is the normal load, or with a reserve the capacity if holding it pays.
        fills = (charge < 0) & network.reserve
        value += (charge * self.capacity * fills).sum(axis=1)
        charge[fills] = 0
        prices[:, -1] = -charge
        priced = self.normal + charge[:, :, None]
        best = priced.min(axis=1)
        value += best @ network.demand
        stock = np.where(fills, self.capacity, _shipped(priced, best, network.demand))

        self.crowding.move(stock - self.capacity, least=0)
        if self.outages:
            limit = 0 if network.reserve else np.inf
            self.local.move((stock[:, None] - shipped) * self.survives, most=limit)
            self.level.move(network.total - stock - shipped.sum(axis=2), least=-limit)
        return value, prices


def _shipped(priced: Floats, best: Floats, amount: Floats) -> Floats:
    """What each member ships when customers take their cheapest lanes, sharing among equals."""
    chosen = (priced == best[..., None, :]).astype(float)
    return (chosen @ (amount / chosen.sum(axis=-2))[..., None])[..., 0]
