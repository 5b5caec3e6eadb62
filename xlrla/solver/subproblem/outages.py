"""Planning one outage for stock that is already decided."""

from dataclasses import replace

from xlrla.model.plan import Plan
from xlrla.model.problem import Floats
from xlrla.solver.clock import Clock
from xlrla.solver.instance import Goal, Network
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.lp import Guess, Relaxation, relax
from xlrla.solver.subproblem.mip import FixedModel

CORE_SIZE = 12
GAP = 1e-3


def plan_outage(network: Network, plan: Plan, depot: int, clock: Clock) -> Floats | None:
    """Shipments of low risk for when `depot` fails. None if there are none, or time ran out."""
    fixed = FixedSet.of(network, plan)
    fixed = replace(fixed, only=fixed.depots.index(depot))
    fixed = fixed.decided_by(fixed.stock_of(plan))
    goal = Goal(network.risk)
    relaxation = relax(fixed, fixed.choices(), goal, Guess(), clock)
    if not isinstance(relaxation, Relaxation):
        return None
    for choices in (relaxation.regrets.core(CORE_SIZE), fixed.choices()):
        model = FixedModel(fixed, choices, goal, clock)
        if found := model.solve(2 * network.ceiling(network.risk), GAP).solution:
            return fixed.plan(found.stock, found.shipments).outages[depot]
    return None
