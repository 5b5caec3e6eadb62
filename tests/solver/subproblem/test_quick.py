"""A quick plan keeps the budget, though the plan of least risk for its depots does not."""

from collections import Counter

from benchmarks.towns import towns
from xlrla.solver.clock import Clock
from xlrla.solver.instance import Goal, Network
from xlrla.solver.search.incumbent import Context, Incumbent
from xlrla.solver.search.options import Options
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.quick import plan_at_higher_price, plan_at_price
from xlrla.solver.subproblem.reduced_costs import Multipliers, PricedSet


def test_the_budgets_price_rises_until_the_plan_is_within_it():
    network = Network(towns(6, 60, 1, rented=4))
    fixed = FixedSet(network, tuple(range(6)))

    def aiming_at(goal):
        return Context(Incumbent(network, goal, 0.0), Clock(), Options(), Counter())

    cheapest, safest = aiming_at(Goal(network.cost)), aiming_at(Goal(network.risk))
    assert plan_at_price(fixed, 0.0, cheapest) and plan_at_price(fixed, 0.0, safest)
    budget = (cheapest.incumbent.best.cost + safest.incumbent.best.cost) / 2
    within = aiming_at(Goal(network.risk, network.cost, budget))
    assert not plan_at_price(fixed, 0.0, within)
    goal = within.incumbent.goal
    plan_at_higher_price(PricedSet(fixed, fixed.choices, goal, Multipliers.zero(fixed)), within)
    assert within.incumbent.best.cost <= budget
    assert within.incumbent.best.risk < cheapest.incumbent.best.risk
