"""Bounds for nodes. Outages become a charge on each depot, which leaves a location problem."""

from dataclasses import dataclass, replace

import numpy as np

from xlrla.model.problem import Flags, Floats
from xlrla.solver.bounds.lagrangian import (
    Charges,
    LocationBounds,
    Locations,
    Prices,
    bound_locations,
)
from xlrla.solver.bounds.scenario import Floors, floors
from xlrla.solver.clock import Clock
from xlrla.solver.instance import CLOSED, ROUNDING, DepotSet, Goal, Indices, Measure, Network
from xlrla.solver.search.node import Multipliers, Node

# Rounds and first step_size: from a guess, and from where the parent's bound ended.
COLD, WARM = (120, 1.0), (25, 0.5)
LANES_AT_ONCE, MOST_AT_ONCE = 200_000, 64


@dataclass(frozen=True, eq=False)
class NodeBound:
    node: Node  # With the prices that gave the bound.
    bound: float
    rented: Flags  # The set that the bound chose.
    flipped: Floats  # For each free depot, the bound if the opposite is decided of it.
    frequency: Floats

    @property
    def likeliest_set(self) -> DepotSet:
        """The chosen depots, and the free ones that the bound rented most often."""
        node = self.node
        order = np.lexsort((-self.frequency, ~node.free, ~node.chosen))
        return tuple(sorted(order[: node.count].tolist()))


class NodeBounder:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.batch = min(max(LANES_AT_ONCE // network.is_open.size, 1), MOST_AT_ONCE)
        self._floors: dict[tuple[str, int], Floors] = {}

    def quick(self, measure: Measure, node: Node) -> float:
        """The lowest rents, and each customer's best lane."""
        network = self.network
        rentals = np.sort(measure.rental[node.free])[: node.vacancies]
        weight = network.normal_weight(network.outages.probability.sum(keepdims=True))
        lane = np.where(network.normal_open, measure.lane * weight + measure.stock[:, None], CLOSED)
        served = lane[node.free | node.chosen].min(axis=0) @ network.demand
        return float(measure.rental[node.chosen].sum() + rentals.sum() + served) * (1 - ROUNDING)

    def bound(self, goal: Goal, nodes: list[Node], cutoff: float, clock: Clock) -> list[NodeBound]:
        if not nodes:
            return []
        # Only the depots that are still in question are carried through the rounds.
        in_question = np.array([node.chosen | node.free for node in nodes])
        rows = np.argsort(~in_question, axis=1, kind="stable")[:, : in_question.sum(axis=1).max()]
        cases = self._cases(goal, nodes, rows)
        known = [
            node.multipliers or self._guess(node, lane)
            for node, lane in zip(nodes, cases.objective.lane, strict=True)
        ]
        start = Prices(
            np.array([one.customer for one in known], dtype=float),
            _in_rows([one.capacity for one in known], rows),
            np.array([one.limit for one in known]),
        )
        warm = all(node.multipliers for node in nodes)
        rounds, step_size = WARM if warm else COLD
        found = bound_locations(cases, start, cutoff, rounds, step_size)
        clock.spend((rounds + 10) * (8e-5 + 2e-9 * cases.objective.lane.size) + 1e-4 * len(nodes))
        return [_of_case(found, n, node, rows[n]) for n, node in enumerate(nodes)]

    def _cases(self, goal: Goal, nodes: list[Node], rows: Indices) -> Locations:
        network, limited = self.network, None
        objective = self._charges(goal.objective, nodes, rows)
        objective.lane[~network.normal_open[rows]] = CLOSED
        if goal.limited:
            limited = self._charges(goal.limited, nodes, rows)
            limited = replace(limited, constant=limited.constant - goal.allowance)
        return Locations(
            count=np.array([node.count for node in nodes]),
            chosen=_in_rows([node.chosen for node in nodes], rows),
            free=_in_rows([node.free for node in nodes], rows),
            capacity=network.capacity[rows],
            demand=network.demand,
            objective=objective,
            limited=limited,
        )

    def _guess(self, node: Node, lane: Floats) -> Multipliers:
        """Each customer offers what a depot at the typical distance for so many would ask."""
        ranked = np.sort(lane, axis=0)
        typical = ranked[min(len(ranked) // node.count, len(ranked) - 1)]
        offer = np.where(typical < CLOSED, typical, np.where(lane < CLOSED, lane, 0).max(axis=0))
        return Multipliers(offer, np.zeros(len(node.free)))

    def _charges(self, measure: Measure, nodes: list[Node], rows: Indices) -> Charges:
        network = self.network
        known = [self._floor(measure, node.count) for node in nodes]
        normal, outage, reward = np.array(known).T[:, :, None]
        # A shared outage counts once a chosen depot is in it. Until then it scores at least 0.
        down, shared = network.shared_down, network.shared_probability
        certain = np.array([down @ node.chosen for node in nodes]) * shared
        possible = np.array([down @ (node.chosen | node.free) for node in nodes]) @ shared
        # In the expected model, a normal round weighs at least what the likeliest outages leave.
        # Whatever more it weighs, it scores at least its floor.
        own = np.array([self._most_probability(node) for node in nodes])
        most = np.minimum(own + possible, 1)
        probability = network.probability[rows]
        loses_stock = probability + np.take_along_axis(certain @ down, rows, axis=1)
        lane = measure.lane[rows] * network.normal_weight(most)[:, None, None]
        lane += (measure.stock[rows] - loses_stock * reward)[:, :, None]
        constant = (most - possible) * normal[:, 0] + certain.sum(axis=1) * outage[:, 0]
        return Charges(constant, measure.rental[rows] + probability * (outage - normal), lane)

    def _most_probability(self, node: Node) -> float:
        probability = self.network.probability
        likeliest = np.sort(probability[node.free])[::-1][: node.vacancies]
        return float(probability[node.chosen].sum() + likeliest.sum())

    def _floor(self, measure: Measure, count: int) -> Floors:
        if (measure.name, count) not in self._floors:
            self._floors[measure.name, count] = floors(self.network, measure, count)
        return self._floors[measure.name, count]


def _in_rows(by_depot: list[np.ndarray], rows: Indices) -> np.ndarray:
    return np.take_along_axis(np.array(by_depot), rows, axis=1)


def _of_case(found: LocationBounds, case: int, node: Node, rows: Indices) -> NodeBound:
    def by_depot(values: np.ndarray) -> np.ndarray:
        spread = np.zeros(len(node.free), values.dtype)
        spread[rows] = values[case]
        return spread

    prices = found.prices
    offers = prices.customer[case]
    multipliers = Multipliers(offers, by_depot(prices.capacity), prices.limit[case])
    return NodeBound(
        replace(node, multipliers=multipliers),
        float(found.bound[case]),
        by_depot(found.rented),
        by_depot(found.flipped),
        by_depot(found.frequency),
    )
