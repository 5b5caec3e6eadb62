"""A plan for a fixed set with no LP and no search in its outages."""

import math

import numpy as np

from xlrla.solver.bounds.depot_set import estimate_sets
from xlrla.solver.search.incumbent import Context
from xlrla.solver.subproblem.benders import NormalRounds
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.reduced_costs import Multipliers, PricedSet

# Added to the limit's price in turn, as the share of the objective that a share of it would buy.
ELASTICITIES = (0.15, 0.6, 3.0)


def quick_plan(priced: PricedSet, context: Context) -> None:
    if not NormalRounds(priced, context).quick_plan():
        plan_at_higher_price(priced, context)


def plan_at_higher_price(priced: PricedSet, context: Context) -> None:
    """For when the plans that look best at the limit's price are all over the limit."""
    goal = priced.goal
    if not goal.limited or goal.limit <= 0:
        return
    for elasticity in ELASTICITIES:
        price = priced.multipliers.limit * (1 + elasticity)
        price += elasticity * max(priced.bound, 0) / goal.limit
        if context.clock.expired() or plan_at_price(priced.fixed, price, context):
            return


def plan_at_price(fixed: FixedSet, limit_price: float, context: Context) -> bool:
    """Says whether it found one that keeps the limit."""
    goal = context.incumbent.goal
    found = estimate_sets(fixed.network, goal.blend(limit_price), np.array([fixed.depots]))
    priced = PricedSet(fixed, fixed.choices, goal, Multipliers.of(fixed, found, 0, limit_price))
    return priced.bound < math.inf and NormalRounds(priced, context).quick_plan()
