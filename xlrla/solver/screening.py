"""Which of many depot sets are worth an LP."""

from collections.abc import Iterable, Iterator

import numpy as np

from xlrla.solver.candidate import Candidate, Context
from xlrla.solver.fixed_set import FixedSet
from xlrla.solver.network import DepotSet, Indices
from xlrla.solver.relaxation import Guess
from xlrla.solver.set_bounds import SetBounds, bound_sets

# Prices to try for the limit, as the share of the objective that the same share of it would buy.
ELASTICITIES = (0.15, 0.4, 1.0, 2.5, 6.0, 15.0)
NEAR_THE_LIMIT = 0.97
SETS_BETWEEN_CHECKS = 100


def in_batches(sets: Iterable[DepotSet]) -> Iterator[Indices]:
    """[set, member] arrays, each of sets of one size."""
    by_size: dict[int, list[DepotSet]] = {}
    for one in sets:
        by_size.setdefault(len(one), []).append(one)
    for _, alike in sorted(by_size.items()):
        for first in range(0, len(alike), SETS_BETWEEN_CHECKS):
            yield np.array(alike[first : first + SETS_BETWEEN_CHECKS], dtype=np.intp)


def screen(context: Context, sets: Indices) -> list[Candidate]:
    incumbent, shortcuts = context.incumbent, context.shortcuts
    network, goal = incumbent.network, incumbent.goal
    if shortcuts.capacity:
        sets = sets[network.could_work(sets)]
    if not shortcuts.set_bounds:
        return [Candidate(context, FixedSet(network, tuple(one))) for one in sets.tolist()]
    use = np.zeros(len(sets))
    if goal.limited:
        allowance = goal.limit * (1 + 1e-9)
        sets = sets[goal.limited.rental[sets].sum(axis=1) <= allowance]
    found = bound_sets(network, goal.objective, sets, incumbent.cutoff)
    alive = np.array([not incumbent.rules_out(bound) for bound in found.bound], dtype=bool)
    sets, found = sets[alive], SetBounds(found.bound[alive], found.prices[alive])
    limit_price, affordable = np.zeros(len(sets)), np.ones(len(sets), bool)
    if goal.limited:
        use = bound_sets(network, goal.limited, sets, allowance).bound
        affordable = use <= allowance
        tight = np.flatnonzero(affordable & (use > NEAR_THE_LIMIT * allowance))
        for price in np.array(ELASTICITIES) * incumbent.value / max(goal.limit, 1e-9):
            credit = price * allowance
            priced = bound_sets(network, goal.blend(price), sets[tight], incumbent.cutoff + credit)
            # The bound is concave in the price, so once it falls it never rises again.
            rose = priced.bound - credit > found.bound[tight]
            tight = tight[rose]
            found.bound[tight], found.prices[tight] = (
                priced.bound[rose] - credit,
                priced.prices[rose],
            )
            limit_price[tight] = price
            tight = tight[found.bound[tight] < incumbent.cutoff]
    candidates = []
    for n in np.flatnonzero(affordable):
        fixed = FixedSet(network, tuple(sets[n].tolist()))
        guess = Guess(found.prices[n][fixed.failed], limit_price[n])
        candidates.append(Candidate(context, fixed, found.bound[n], guess))
    return candidates
