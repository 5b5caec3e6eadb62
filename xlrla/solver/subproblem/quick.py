"""A plan for a fixed set from its prices, with no proof and no search in its outages."""

import math

import numpy as np

from xlrla.model.problem import Floats
from xlrla.solver.bounds.depot_set import bound_sets, estimate_sets
from xlrla.solver.instance import Indices
from xlrla.solver.search.incumbent import Context
from xlrla.solver.subproblem import completion
from xlrla.solver.subproblem.benders import NormalRounds
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.reduced_costs import Multipliers, PricedSet
from xlrla.solver.subproblem.repacking import repacked

# Added to the limit's price in turn, as the share of the objective that a share of it would buy.
ELASTICITIES = (0.15, 0.6, 3.0)
WORTH_MORE_WORK = 0.005  # Of the objective: a packing's excess, or what the unused limit would buy.
MANY_DEPOTS = 16  # With fewer, a wider list does better than repacking.
REACH = 3  # Repacking may save a packing with so many times the excess that the best plan allows.
ROUNDS = 40


def first_plan(fixed: FixedSet, context: Context) -> None:
    """For a set that has no prices yet."""
    goal = context.incumbent.goal
    found = estimate_sets(fixed.network, goal.objective, np.array([fixed.depots]), context.clock)
    priced = PricedSet(fixed, fixed.choices, goal, Multipliers.of(fixed, found, 0, 0.0))
    _plan(priced, context, effort=-1)


def quick_plan(priced: PricedSet, context: Context, effort: int = 0) -> None:
    """Where the plan is over the limit, or with some effort far within it, tries other prices."""
    goal, price = priced.goal, priced.multipliers.limit
    left = _plan(priced, context, effort)
    if not goal.limited or goal.limit <= 0:
        return
    over: tuple[float, float] | None = None
    within: tuple[float, float] | None = None
    for elasticity in ELASTICITIES:
        is_good = left >= 0 and (not effort or price * left <= WORTH_MORE_WORK * priced.bound)
        if is_good or left == -math.inf or context.clock.expired():
            return
        over, within = ((price, left), within) if left < 0 else (over, (price, left))
        if over and within:  # Aims a little inside the limit.
            share = (0.2 * within[1] - over[1]) / (within[1] - over[1])
            price = over[0] + share * (within[0] - over[0])
        elif over:
            price += elasticity * (price + max(priced.bound, 0) / goal.limit)
        else:
            price /= 1 + 2 * elasticity
        left = _plan(priced_by_ascent(priced, price, ROUNDS, context), context, effort)


def priced_by_ascent(priced: PricedSet, price: float, rounds: int, context: Context) -> PricedSet:
    """The same set with new multipliers, for this price of the limit."""
    fixed, goal = priced.fixed, priced.goal
    sets = np.array([fixed.depots])
    with context.clock.timing("sets"):
        found = bound_sets(fixed.network, goal.blend(price), sets, math.inf, rounds, context.clock)
    return PricedSet(fixed, priced.choices, goal, Multipliers.of(fixed, found, 0, price))


def _plan(priced: PricedSet, context: Context, effort: int) -> float:
    """Offers a plan or two. Gives the most that one leaves of the limit, or -inf for no plan.

    `effort` is the sweeps of repacking. At -1, not even the small customers are moved.
    """
    if priced.bound == math.inf:
        return -math.inf
    rounds = NormalRounds(priced, context)
    packing, many = rounds.packing, len(priced.fixed.depots) >= MANY_DEPOTS and effort >= 0
    most = (context.incumbent.value - rounds.base) * (REACH if many else 1)
    packings = rounds.lister.some(most, rough=True)
    if not len(packings.excess):
        return -math.inf
    homes, excess = packings.assignment(np.arange(len(packings.excess))), packings.excess
    if many and excess[0] > WORTH_MORE_WORK * packing.size:
        with context.clock.timing("packing"):
            homes = repacked(packing, homes[0], effort, context.clock)[None]
        excess = np.array([packing.excess(homes[0])])
    left = _complete(priced, homes[0], context)
    if priced.goal.limited and left > -math.inf:
        # At its price, using the limit is as good as leaving it. To a plan it is not.
        more = _use_of_limit(priced, homes)
        value = excess - priced.multipliers.limit * more
        at = int(np.where(more <= max(left, more.min()), value, math.inf).argmin())
        left = max(left, _complete(priced, homes[at], context)) if at else left
    return left


def _complete(priced: PricedSet, homes: Indices, context: Context) -> float:
    given, guess = priced.fixed.supplied_from(homes), priced.multipliers[1:]
    cases = [given.holding(stock) for stock in given.likely_stocks]
    with context.clock.timing("outages"):
        return max(completion.complete_quickly(case, guess, context) for case in cases)


def _use_of_limit(priced: PricedSet, homes: Indices) -> Floats:
    """By each of these normal rounds and its stock, more than by the first."""
    fixed, limited = priced.fixed, priced.goal.limited
    assert limited
    steps = fixed.normal_weight * limited.lane[fixed.members] + limited.stock[fixed.members, None]
    used = np.take_along_axis(steps, homes, axis=0) @ fixed.network.demand
    return used - used[0]
