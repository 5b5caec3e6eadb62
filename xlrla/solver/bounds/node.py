"""Bounds for branches. Outages become a charge on each depot, which leaves a location problem."""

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
from xlrla.solver.instance import PROHIBITIVE, DepotSet, Goal, Indices, Measure, Network
from xlrla.solver.search.node import Branch, Multipliers

# Rounds and first stride: from a guess, and from where the parent's bound ended.
COLD, WARM = (120, 1.0), (25, 0.5)
LANES_AT_ONCE, MOST_AT_ONCE = 200_000, 64


@dataclass(frozen=True, eq=False)
class BranchBound:
    branch: Branch  # With the prices that gave the bound.
    bound: float
    rented: Flags  # The set that the bound chose.
    flipped: Floats  # For each free depot, the bound if the opposite is decided of it.
    popularity: Floats

    @property
    def favourite(self) -> DepotSet:
        """The chosen depots, and the free ones that the bound rented most often."""
        branch = self.branch
        order = np.lexsort((-self.popularity, ~branch.free, ~branch.chosen))
        return tuple(sorted(order[: branch.count].tolist()))


class BranchBounder:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.batch = min(max(LANES_AT_ONCE // network.is_open.size, 1), MOST_AT_ONCE)
        self._floors: dict[tuple[str, int], Floors] = {}

    def quick(self, measure: Measure, branch: Branch) -> float:
        """The lowest rents, and each customer's best lane."""
        network = self.network
        rentals = np.sort(measure.rental[branch.free])[: branch.vacancies]
        weight = network.normal_weight(network.probability.sum(keepdims=True))
        lane = np.where(
            network.normal_open, measure.lane * weight + measure.stock[:, None], PROHIBITIVE
        )
        served = lane[branch.free | branch.chosen].min(axis=0) @ network.demand
        return float(measure.rental[branch.chosen].sum() + rentals.sum() + served)

    def bound(self, goal: Goal, branches: list[Branch], cutoff: float) -> list[BranchBound]:
        if not branches:
            return []
        # Only the depots that are still in question are carried through the rounds.
        in_question = np.array([branch.chosen | branch.free for branch in branches])
        rows = np.argsort(~in_question, axis=1, kind="stable")[:, : in_question.sum(axis=1).max()]
        cases = self._cases(goal, branches, rows)
        known = [
            branch.multipliers or self._guess(branch, lane)
            for branch, lane in zip(branches, cases.objective.lane, strict=True)
        ]
        start = Prices(
            np.array([one.customer for one in known], dtype=float),
            _in_rows([one.crowding for one in known], rows),
            np.array([one.limit for one in known]),
        )
        warm = all(branch.multipliers for branch in branches)
        found = bound_locations(cases, start, cutoff, *(WARM if warm else COLD))
        return [_of_case(found, n, branch, rows[n]) for n, branch in enumerate(branches)]

    def _cases(self, goal: Goal, branches: list[Branch], rows: Indices) -> Locations:
        network, limited = self.network, None
        objective = self._charges(goal.objective, branches, rows)
        objective.lane[~network.normal_open[rows]] = PROHIBITIVE
        if goal.limited:
            limited = self._charges(goal.limited, branches, rows)
            limited = replace(limited, constant=limited.constant - goal.allowance)
        return Locations(
            count=np.array([branch.count for branch in branches]),
            chosen=_in_rows([branch.chosen for branch in branches], rows),
            free=_in_rows([branch.free for branch in branches], rows),
            capacity=network.capacity[rows],
            demand=network.demand,
            objective=objective,
            limited=limited,
        )

    def _guess(self, branch: Branch, lane: Floats) -> Multipliers:
        """Each customer offers what a depot at the typical distance for so many would ask."""
        ranked = np.sort(lane, axis=0)
        typical = ranked[min(len(ranked) // branch.count, len(ranked) - 1)]
        offer = np.where(
            typical < PROHIBITIVE, typical, np.where(lane < PROHIBITIVE, lane, 0).max(axis=0)
        )
        return Multipliers(offer, np.zeros(len(branch.free)))

    def _charges(self, measure: Measure, branches: list[Branch], rows: Indices) -> Charges:
        network = self.network
        known = [self._floor(measure, branch.count) for branch in branches]
        normal, outage, level = np.array(known).T[:, :, None]
        # In the expected model, a normal round weighs at least what the likeliest outages leave.
        # Whatever more it weighs, it scores at least its floor.
        most = np.minimum([self._most_probability(branch) for branch in branches], 1)
        probability = network.probability[rows]
        lane = measure.lane[rows] * network.normal_weight(most)[:, None, None]
        lane += (measure.stock[rows] - probability * level)[:, :, None]
        return Charges(
            most * normal[:, 0], measure.rental[rows] + probability * (outage - normal), lane
        )

    def _most_probability(self, branch: Branch) -> float:
        probability = self.network.probability
        likeliest = np.sort(probability[branch.free])[::-1][: branch.vacancies]
        return float(probability[branch.chosen].sum() + likeliest.sum())

    def _floor(self, measure: Measure, count: int) -> Floors:
        if (measure.name, count) not in self._floors:
            self._floors[measure.name, count] = floors(self.network, measure, count)
        return self._floors[measure.name, count]


def _in_rows(by_depot: list[np.ndarray], rows: Indices) -> np.ndarray:
    return np.take_along_axis(np.array(by_depot), rows, axis=1)


def _of_case(found: LocationBounds, case: int, branch: Branch, rows: Indices) -> BranchBound:
    def by_depot(values: np.ndarray) -> np.ndarray:
        spread = np.zeros(len(branch.free), values.dtype)
        spread[rows] = values[case]
        return spread

    prices = found.prices
    offers = prices.customer[case].astype(np.float32)  # Many of these wait in the queue.
    multipliers = Multipliers(offers, by_depot(prices.crowding), prices.limit[case])
    return BranchBound(
        replace(branch, multipliers=multipliers),
        float(found.bound[case]),
        by_depot(found.rented),
        by_depot(found.flipped),
        by_depot(found.popularity),
    )
