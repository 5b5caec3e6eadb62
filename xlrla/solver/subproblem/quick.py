"""A plan for a fixed set with no LP and no search in its outages, for sets that are very large."""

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
    """Such a plan uses more of the limit than the prices expect, so its price may have to rise."""
    goal = priced.goal
    if NormalRounds(priced, context).quick_plan() or not goal.limited or goal.limit <= 0:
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
