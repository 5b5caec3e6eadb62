"""A quick plan keeps the budget, though the plan of least risk for its depots does not."""

from collections import Counter

from benchmarks.towns import towns
from xlrla.solver.clock import Clock
from xlrla.solver.instance import Goal, Network
from xlrla.solver.search.incumbent import Context, Incumbent
from xlrla.solver.search.options import Options
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.quick import first_plan, priced_by_ascent, quick_plan
from xlrla.solver.subproblem.reduced_costs import Multipliers, PricedSet


def aiming_at(network, goal):
    return Context(Incumbent(network, goal, 0.0), Clock(), Options(), Counter())


def planned(fixed, goal, price=0.0, effort=0):
    """The quick plan from this price of the budget, and the bound at that price."""
    context = aiming_at(fixed.network, goal)
    unpriced = PricedSet(fixed, fixed.choices, goal, Multipliers.zero(fixed))
    priced = priced_by_ascent(unpriced, price, 60, context)
    quick_plan(priced, context, effort)
    return context.incumbent.best, priced.bound


def six_depots():
    """The set, its cheapest plan, and a budget halfway to that of its safest."""
    network = Network(towns(6, 60, 1, rented=4))
    fixed = FixedSet(network, tuple(range(6)))
    cheapest, safest = (planned(fixed, Goal(one))[0] for one in (network.cost, network.risk))
    return fixed, cheapest, Goal(network.risk, network.cost, (cheapest.cost + safest.cost) / 2)


def test_the_budgets_price_rises_until_the_plan_is_within_it():
    fixed, cheapest, goal = six_depots()
    unpriced = aiming_at(fixed.network, goal)
    first_plan(fixed, unpriced)
    assert unpriced.incumbent.best is None
    best, _ = planned(fixed, goal)
    assert best.cost <= goal.limit and best.risk < cheapest.risk


def test_with_effort_a_price_that_leaves_the_budget_unused_falls():
    fixed, cheapest, goal = six_depots()
    too_high = 20 * cheapest.risk / cheapest.cost
    at_once, with_effort = (planned(fixed, goal, too_high, effort)[0] for effort in (0, 1))
    assert at_once.cost < with_effort.cost <= goal.limit
    assert with_effort.risk < at_once.risk


def test_many_full_depots_with_uneven_demands_get_a_plan_near_the_bound():
    network = Network(towns(30, 400, 1, rented=30, spread=0.02))
    best, bound = planned(FixedSet(network, tuple(range(30))), Goal(network.cost), effort=1)
    assert bound <= best.cost <= bound * 1.03
