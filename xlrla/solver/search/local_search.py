"""Good depot sets without proof: add, drop or swap a depot for as long as the estimate falls."""

import math

import numpy as np

from xlrla.solver.bounds.depot_set import estimate_sets
from xlrla.solver.clock import Clock
from xlrla.solver.instance import DepotSet, Goal, Network
from xlrla.solver.search.screening import in_batches


def promising_sets(
    network: Network, goal: Goal, start: DepotSet | None, clock: Clock, count: int = 4
) -> list[DepotSet]:
    """The best few sets that the search met, the best first."""
    current = start or _first_set(network)
    scores: dict[DepotSet, float] = {}
    while True:
        best = min(scores.values(), default=math.inf)
        new = [one for one in _neighbours(network, current) if one not in scores]
        for sets in in_batches(new, len(network.demand)):
            if clock.expired():
                break
            scores.update(dict.fromkeys(map(tuple, sets.tolist()), math.inf))
            sets = sets[network.could_work(sets)]
            if goal.limited:
                sets = sets[estimate_sets(network, goal.limited, sets, goal.limit) <= goal.limit]
            # A little above the best, so that the runners-up are ranked properly too.
            values = estimate_sets(network, goal.objective, sets, best * 1.01)
            scores.update(zip(map(tuple, sets.tolist()), values.tolist(), strict=True))
        ranked = sorted((one for one in scores if scores[one] < math.inf), key=scores.__getitem__)
        if not ranked or scores[ranked[0]] >= best:
            return ranked[:count]
        current = ranked[0]


def _first_set(network: Network) -> DepotSet:
    """The largest depots, which are the likeliest to have a plan, until they are enough."""
    order = np.lexsort((-network.capacity, ~network.must, ~network.allowed))
    for count in range(network.fewest, network.most + 1):
        if network.could_work(order[None, :count])[0]:
            return tuple(sorted(order[:count].tolist()))
    return tuple(sorted(order[: network.most].tolist()))


def _neighbours(network: Network, depots: DepotSet) -> list[DepotSet]:
    others = [i for i in np.flatnonzero(network.allowed).tolist() if i not in depots]
    dropped = [tuple(i for i in depots if i != one) for one in depots if not network.must[one]]
    kept = [depots, *dropped]
    added = [tuple(sorted((*base, other))) for base in kept for other in others]
    return [one for one in kept + added if network.fewest <= len(one) <= network.most]
