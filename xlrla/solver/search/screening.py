"""Which of many depot sets are worth an LP."""

from collections.abc import Iterable, Iterator

import numpy as np

from xlrla.model.problem import Floats
from xlrla.solver.bounds.depot_set import FEW_ROUNDS, ROUNDS, SetBounds, bound_sets
from xlrla.solver.instance import DepotSet, Indices, Measure
from xlrla.solver.search.incumbent import Context
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.stages import Candidate, multipliers_of

# Prices to try for the limit, as the share of the objective that the same share of it would buy.
ELASTICITIES = (0.15, 0.4, 1.0, 2.5, 6.0, 15.0)
NEAR_THE_LIMIT = 0.97
SMALL_LP = 2_000  # With fewer lanes in all scenarios, the LP finds the limit's price sooner.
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


def screen(context: Context, sets: Indices) -> list[Candidate]:
    incumbent, network = context.incumbent, context.incumbent.network
    sets = sets[network.may_rent(sets)]
    if context.options.capacity:
        large = network.large_enough(sets)
        context.fired["capacity"] += int((~large).sum())
        sets = sets[large]
    if not context.options.set_bounds or context.clock.expired():
        return [Candidate(context, FixedSet(network, tuple(one))) for one in sets.tolist()]
    sets, use = _affordable(context, sets)
    found = _bound(context, incumbent.goal.objective, sets, incumbent.cutoff)
    large = sets.shape[1] ** 2 * len(network.demand) > SMALL_LP
    tight = (use > NEAR_THE_LIMIT) & (found.bound < incumbent.cutoff) & large
    limit_price = _price_the_limit(context, sets, found, np.flatnonzero(tight))
    candidates = []
    for n, bound in enumerate(found.bound.tolist()):
        if incumbent.rules_out(bound):
            context.fired["set_bounds"] += 1
            continue
        fixed = FixedSet(network, tuple(sets[n].tolist()))
        guess = multipliers_of(fixed, found, n, limit_price[n])
        candidates.append(Candidate(context, fixed, bound, guess))
    return candidates


def _bound(
    context: Context, measure: Measure, sets: Indices, cutoff: float, rounds: int = ROUNDS
) -> SetBounds:
    network = context.incumbent.network
    lanes = sets.shape[1] ** 2 * len(network.demand)
    rounds = min(rounds, max(20_000_000 // lanes, 1))
    found = bound_sets(network, measure, sets, cutoff, rounds)
    open_sets = int((found.bound < cutoff).sum())
    context.clock.spend(rounds * (1e-4 + 5e-9 * lanes * (open_sets + len(sets) / 4)))
    return found


def _affordable(context: Context, sets: Indices) -> tuple[Indices, Floats]:
    """The sets that may keep the limit, and the least share of it that each would use."""
    limited, limit = context.incumbent.goal.limited, context.incumbent.goal.allowance
    if limited is None:
        return sets, np.zeros(len(sets))
    sets = sets[limited.rental[sets].sum(axis=1) <= limit]
    use = _bound(context, limited, sets, limit, FEW_ROUNDS).bound
    return sets[use <= limit], use[use <= limit] / max(limit, 1e-200)


def _price_the_limit(context: Context, sets: Indices, found: SetBounds, tight: Indices) -> Floats:
    """Raises the `tight` sets' bounds in `found`, and gives the price that did so for each."""
    incumbent, goal = context.incumbent, context.incumbent.goal
    prices = np.zeros(len(sets))
    size = min(incumbent.value, 2 * found.bound[tight].max(initial=0))
    for elasticity in ELASTICITIES:
        if not len(tight) or context.clock.expired() or size <= 0:
            break
        price = elasticity * size / goal.limit
        credit = goal.credit(price)
        priced = _bound(context, goal.blend(price), sets[tight], incumbent.cutoff + credit)
        # The bound is concave in the price, so once it falls it never rises again.
        rose = priced.bound - credit > found.bound[tight]
        tight = tight[rose]
        found.bound[tight], prices[tight] = priced.bound[rose] - credit, price
        found.shipping[tight], found.delivery[tight] = priced.shipping[rose], priced.delivery[rose]
        tight = tight[found.bound[tight] < incumbent.cutoff]
    return prices
