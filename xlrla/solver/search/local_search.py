"""Good depot sets without proof: add, drop or swap a depot for as long as the estimate falls."""

import math

import numpy as np

from xlrla.model.problem import Floats
from xlrla.solver.bounds.depot_set import FEW_ROUNDS, estimate_sets
from xlrla.solver.instance import DepotSet, Indices, Measure, Network, depots_of
from xlrla.solver.search.incumbent import Context
from xlrla.solver.search.screening import in_batches

LANES_IN_A_MOVE = 1_500_000  # With more in all the neighbours, only the likeliest are estimated.
FEWEST_NEIGHBOURS = 8
# Prices of the limit, as the share of the objective that the same share of it would buy.
ELASTICITIES = (0.5, 2.0, 8.0)


class LocalSearch:
    def __init__(self, context: Context) -> None:
        self.incumbent, self.clock = context.incumbent, context.clock
        self.network, self.goal = self.incumbent.network, self.incumbent.goal
        self.scores: dict[DepotSet, float] = {}
        self.limit = self.goal.limit
        if self.goal.limited and (best := self.incumbent.best):
            # The estimate leaves out part of what outages add, about as much for one set as the next.
            sets = np.array([depots_of(best.plan)])
            estimate = self._estimate(self.goal.limited, sets, math.inf)[0]
            self.limit -= self.goal.limited.of(best) - estimate

    def descend(self, start: DepotSet, count: int = 4) -> list[DepotSet]:
        """The best few sets that the search has met, the best first."""
        current, best = start, math.inf
        while True:
            neighbours = self._likeliest(current, _neighbours(self.network, current))
            new = [one for one in neighbours if one not in self.scores]
            for sets in in_batches(new, len(self.network.demand) // len(current) + 1):
                if self.clock.expired():
                    break
                # A little above the best, so that the runners-up are ranked properly too.
                scores = self._score(sets, best * 1.01).tolist()
                self.scores.update(zip(map(tuple, sets.tolist()), scores, strict=True))
            known = [one for one in neighbours if self.scores.get(one, math.inf) < best]
            if not known:
                ranked = sorted(self.scores, key=self.scores.__getitem__)[:count]
                return [one for one in ranked if self.scores[one] < math.inf]
            current = min(known, key=self.scores.__getitem__)
            best = self.scores[current]

    def _score(self, sets: Indices, cutoff: float) -> Floats:
        network, goal, scores = self.network, self.goal, np.full(len(sets), math.inf)
        live = np.flatnonzero(network.may_rent(sets) & network.large_enough(sets))
        if goal.limited:
            use = self._estimate(goal.limited, sets[live], self.limit)
            live, use = live[use <= self.limit], use[use <= self.limit]
        scores[live] = self._estimate(goal.objective, sets[live], cutoff)
        if goal.limited:
            live = live[use > 0.95 * self.limit]
            for elasticity in ELASTICITIES:
                if not len(live := live[scores[live] < cutoff]) or self.limit <= 0:
                    break
                price = elasticity * scores[live].min() / self.limit
                credit = price * self.limit
                priced = self._estimate(goal.blend(price), sets[live], cutoff + credit) - credit
                rose = priced > scores[live]
                live = live[rose]
                scores[live] = priced[rose]
        return scores

    def _estimate(self, measure: Measure, sets: Indices, cutoff: float) -> Floats:
        self.clock.spend(FEW_ROUNDS * (6e-5 + 3e-9 * sets.size * len(self.network.demand)))
        return estimate_sets(self.network, measure, sets, cutoff).bound

    def _likeliest(self, current: DepotSet, neighbours: list[DepotSet]) -> list[DepotSet]:
        """Ranked by what each move gains at the present prices of capacity."""
        network, goal, members = self.network, self.goal, list(current)
        most = max(LANES_IN_A_MOVE // (len(current) * len(network.demand)), FEWEST_NEIGHBOURS)
        if len(neighbours) <= most:
            return neighbours
        measure = goal.blend(self.incumbent.value / max(goal.limit, 1e-200) / 2)
        charge = estimate_sets(network, measure, np.array([current]), math.inf).shipping[0, 0]
        scarcity = charge - measure.stock[members]
        price = measure.stock + np.median(scarcity)
        price[members] = charge
        rent = measure.rental - (price - measure.stock) * network.capacity
        lane = np.where(network.normal_open, measure.lane + price[:, None], 1e60)
        gains: dict[tuple[int | None, int | None], float] = {}
        for dropped in (None, *members):
            kept = [i for i in members if i != dropped]
            paid = lane[kept].min(axis=0, initial=1e60)
            gains[dropped, None] = rent[kept].sum() + paid @ network.demand
            totals = rent[kept].sum() + rent + np.minimum(lane, paid) @ network.demand
            gains.update({(dropped, added): total for added, total in enumerate(totals.tolist())})
        self.clock.spend(2e-9 * len(members) * lane.size)

        def gain(one: DepotSet) -> float:
            dropped, added = set(current) - set(one), set(one) - set(current)
            return gains[min(dropped, default=None), min(added, default=None)]

        capacity = network.capacity
        roomy = [one for one in neighbours if capacity[list(one)].sum() >= network.total]
        return [current, *sorted(roomy, key=gain)[:most]]


def first_set(network: Network, spare: int = 0) -> DepotSet:
    """The largest depots, which are the likeliest to have a plan: enough of them, and `spare`."""
    order = np.lexsort((-network.capacity, ~network.must, ~network.allowed))
    order = order[np.sort(np.unique(network.site[order], return_index=True)[1])]
    counts = range(network.fewest, network.most + 1)
    enough = next((n for n in counts if network.large_enough(order[None, :n])[0]), network.most)
    return tuple(sorted(order[: min(enough + spare, network.most)].tolist()))


def _neighbours(network: Network, depots: DepotSet) -> list[DepotSet]:
    others = [i for i in np.flatnonzero(network.allowed).tolist() if i not in depots]
    dropped = [tuple(i for i in depots if i != one) for one in depots if not network.must[one]]
    kept = [depots, *dropped]
    added = [tuple(sorted((*base, other))) for base in kept for other in others]
    return [one for one in kept + added if network.fewest <= len(one) <= network.most]
