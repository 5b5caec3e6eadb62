"""Which of many depot sets are worth an LP."""

from collections.abc import Iterable, Iterator

import numpy as np

from xlrla.solver.bounds.depot_set import FEW_ROUNDS, ROUNDS, SetBounds, bound_sets
from xlrla.solver.instance import ROUNDING, DepotSet, Indices, Measure
from xlrla.solver.search.incumbent import Context
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.reduced_costs import Multipliers
from xlrla.solver.subproblem.stages import Candidate

LANES_BETWEEN_CHECKS = 1_500_000


def in_batches(sets: Iterable[DepotSet], customers: int) -> Iterator[Indices]:
    """[set, member] arrays, each of sets of one size and a fraction of a second's work."""
    by_size: dict[int, list[DepotSet]] = {}
    for one in sets:
        by_size.setdefault(len(one), []).append(one)
    for size, alike in sorted(by_size.items()):
        batch = max(LANES_BETWEEN_CHECKS // (size * size * customers), 1)
        for first in range(0, len(alike), batch):
            yield np.array(alike[first : first + batch], dtype=np.intp)


def screen(context: Context, sets: Indices, limit_price: float) -> list[Candidate]:
    """`limit_price` is that of the nodes from which the sets come."""
    incumbent, network, goal = context.incumbent, context.incumbent.network, context.incumbent.goal
    sets = sets[network.may_rent(sets)]
    if context.options.capacity:
        large = network.large_enough(sets)
        context.fired["capacity"] += int((~large).sum())
        sets = sets[large]
    if not context.options.set_bounds or context.clock.expired():
        return [Candidate(context, FixedSet(network, tuple(one))) for one in sets.tolist()]
    if goal.limited:
        sets = sets[goal.limited.rental[sets].sum(axis=1) <= goal.allowance]
        use = _bound(context, goal.limited, sets, goal.allowance, FEW_ROUNDS).bound
        sets = sets[use <= goal.allowance]
    credit = goal.credit(limit_price) * (1 + 4 * ROUNDING)
    found = _bound(context, goal.blend(limit_price), sets, incumbent.cutoff + credit, ROUNDS)
    candidates = []
    for n, bound in enumerate((found.bound - credit).tolist()):
        if incumbent.rules_out(bound):
            context.fired["set_bounds"] += 1
            continue
        fixed = FixedSet(network, tuple(sets[n].tolist()))
        guess = Multipliers.of(fixed, found, n, limit_price)
        candidates.append(Candidate(context, fixed, bound, guess))
    return candidates


def _bound(
    context: Context, measure: Measure, sets: Indices, cutoff: float, rounds: int
) -> SetBounds:
    network = context.incumbent.network
    lanes = sets.shape[1] ** 2 * len(network.demand)
    rounds = min(rounds, max(20_000_000 // lanes, 1))
    found = bound_sets(network, measure, sets, cutoff, rounds)
    open_sets = int((found.bound < cutoff).sum())
    context.clock.spend(rounds * (2.5e-4 + 4e-9 * lanes * (open_sets + len(sets) / 4)))
    return found
