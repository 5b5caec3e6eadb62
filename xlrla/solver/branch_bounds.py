"""Bounds for branches. Outages become a charge on each depot, which leaves a location problem."""

from dataclasses import dataclass, replace

import numpy as np

from xlrla.model.problem import Flags, Floats
from xlrla.solver.branch import Branch, Multipliers
from xlrla.solver.floors import Floors, floors
from xlrla.solver.location import Charges, Locations, Prices, bound_locations
from xlrla.solver.network import PROHIBITIVE, DepotSet, Goal, Indices, Measure, Network

FIRST_ROUNDS, LATER_ROUNDS = 120, 25
BOLD = 0.5


@dataclass(frozen=True, eq=False)
class BranchBound:
    branch: Branch  # With the prices that gave the bound.
    bound: float
    rented: Flags  # The set that the bound chose.
    flipped: Floats  # For each free depot, the bound if the opposite is decided of it.
    popularity: Floats

    @property
    def favourite(self) -> DepotSet:
        branch = self.branch
        order = np.argsort(
            -(
                self.popularity * branch.free
                + 2 * branch.chosen
                - ~(branch.free | branch.chosen) * 1.0
            ),
            kind="stable",
        )
        return tuple(sorted(order[: branch.count].tolist()))


class BranchBounder:
    def __init__(self, network: Network) -> None:
        self.network = network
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
        network = self.network
        chosen, free = (
            np.array([getattr(one, part) for one in branches]) for part in ("chosen", "free")
        )
        # Only the depots that are still in question are carried through the rounds.
        rows = np.argsort(~(chosen | free), axis=1, kind="stable")[
            :, : (chosen | free).sum(axis=1).max()
        ]
        objective = self._charges(goal.objective, branches, rows)
        objective.lane[~network.normal_open[rows]] = PROHIBITIVE
        limited = None
        if goal.limited:
            limited = self._charges(goal.limited, branches, rows)
            limited = replace(limited, constant=limited.constant - goal.allowance)
        cases = Locations(
            count=np.array([branch.count for branch in branches]),
            chosen=np.take_along_axis(chosen, rows, 1),
            free=np.take_along_axis(free, rows, 1),
            capacity=network.capacity[rows],
            demand=network.demand,
            objective=objective,
            limited=limited,
        )
        known = [
            one.multipliers or self._guess(one, lane)
            for one, lane in zip(branches, objective.lane, strict=True)
        ]
        start = Prices(
            np.array([one.customer for one in known], dtype=float),
            np.take_along_axis(np.array([one.crowding for one in known]), rows, 1),
            np.array([one.limit for one in known]),
        )
        warm = all(branch.multipliers for branch in branches)
        found = bound_locations(
            cases, start, cutoff, LATER_ROUNDS if warm else FIRST_ROUNDS, BOLD if warm else 1.0
        )

        def by_depot(values: np.ndarray) -> np.ndarray:
            spread = np.zeros(chosen.shape, values.dtype)
            np.put_along_axis(spread, rows, values, 1)
            return spread

        prices = found.prices
        multipliers = map(
            Multipliers, prices.customer.astype(np.float32), by_depot(prices.crowding), prices.limit
        )
        return list(
            map(
                BranchBound,
                [
                    replace(one, multipliers=own)
                    for one, own in zip(branches, multipliers, strict=True)
                ],
                found.bound.tolist(),
                by_depot(found.rented),
                by_depot(found.flipped),
                by_depot(found.popularity),
            )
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
        normal, outage, level = (
            np.array([[getattr(one, part)] for one in known])
            for part in ("normal", "outage", "level")
        )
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
