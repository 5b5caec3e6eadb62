"""Which of many depot sets are worth an LP."""

from collections.abc import Iterable, Iterator

import numpy as np

from xlrla.model.problem import Floats
from xlrla.solver.bounds.depot_set import FEW_ROUNDS, SetBounds, bound_sets
from xlrla.solver.instance import DepotSet, Indices
from xlrla.solver.search.incumbent import Incumbent
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.lp import Guess
from xlrla.solver.subproblem.stages import Candidate, Context

# Prices to try for the limit, as the share of the objective that the same share of it would buy.
ELASTICITIES = (0.15, 0.4, 1.0, 2.5, 6.0, 15.0)
NEAR_THE_LIMIT = 0.97
SMALL_LP = 2_000  # With fewer lanes in all scenarios, the LP finds the limit's price sooner.
LANES_BETWEEN_CHECKS = 3_000_000


def in_batches(sets: Iterable[DepotSet], customers: int) -> Iterator[Indices]:
    """[set, member] arrays, each of sets of one size and a fraction of a second's work."""
    by_size: dict[int, list[DepotSet]] = {}
    for one in sets:
        by_size.setdefault(len(one), []).append(one)
    for size, alike in sorted(by_size.items()):
        batch = max(LANES_BETWEEN_CHECKS // (size * size * customers), 1)
        for first in range(0, len(alike), batch):
            yield np.array(alike[first : first + batch], dtype=np.intp)


def screen(context: Context, sets: Indices) -> list[Candidate]:
    incumbent, network = context.incumbent, context.incumbent.network
    if context.shortcuts.capacity:
        sets = sets[network.could_work(sets)]
    if not context.shortcuts.set_bounds or context.clock.expired():
        return [Candidate(context, FixedSet(network, tuple(one))) for one in sets.tolist()]
    sets, use = _affordable(incumbent, sets)
    found = bound_sets(network, incumbent.goal.objective, sets, incumbent.cutoff)
    large = sets.shape[1] ** 2 * len(network.demand) > SMALL_LP
    tight = (use > NEAR_THE_LIMIT) & (found.bound < incumbent.cutoff) & large
    limit_price = _price_the_limit(context, sets, found, np.flatnonzero(tight))
    candidates = []
    for n, bound in enumerate(found.bound.tolist()):
        if not incumbent.rules_out(bound):
            fixed = FixedSet(network, tuple(sets[n].tolist()))
            guess = Guess(found.prices[n][fixed.failed], limit_price[n])
            candidates.append(Candidate(context, fixed, bound, guess))
    return candidates


def _affordable(incumbent: Incumbent, sets: Indices) -> tuple[Indices, Floats]:
    """The sets that may keep the limit, and the least share of it that each would use."""
    limited, limit = incumbent.goal.limited, incumbent.goal.limit * (1 + 1e-9) + 1e-9
    if limited is None:
        return sets, np.zeros(len(sets))
    sets = sets[limited.rental[sets].sum(axis=1) <= limit]
    use = bound_sets(incumbent.network, limited, sets, limit, FEW_ROUNDS).bound / limit
    return sets[use <= 1], use[use <= 1]


def _price_the_limit(context: Context, sets: Indices, found: SetBounds, tight: Indices) -> Floats:
    """Raises the `tight` sets' bounds in `found`, and gives the price that did so for each."""
    incumbent, goal = context.incumbent, context.incumbent.goal
    prices = np.zeros(len(sets))
    for elasticity in ELASTICITIES:
        if not len(tight) or context.clock.expired():
            break
        price = elasticity * incumbent.value / max(goal.limit, 1e-9)
        credit = price * goal.limit * (1 + 1e-9)
        priced = bound_sets(
            incumbent.network, goal.blend(price), sets[tight], incumbent.cutoff + credit
        )
        # The bound is concave in the price, so once it falls it never rises again.
        rose = priced.bound - credit > found.bound[tight]
        tight = tight[rose]
        found.bound[tight], found.prices[tight] = priced.bound[rose] - credit, priced.prices[rose]
        prices[tight] = price
        tight = tight[found.bound[tight] < incumbent.cutoff]
    return prices
