"""Improving a plan in ways that its objective does not see."""

from dataclasses import replace

import numpy as np

from xlrla.model.evaluation import Evaluation, evaluate_plan
from xlrla.model.plan import Plan
from xlrla.solver.clock import Clock
from xlrla.solver.instance import Goal, Network
from xlrla.solver.search.incumbent import EXACT, Incumbent
from xlrla.solver.search.tree import Search
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.lp import Guess, Relaxation, relax
from xlrla.solver.subproblem.outages import plan_outage
from xlrla.solver.subproblem.stages import Candidate, Context

TIE_GAP = 1e-6


def break_ties(context: Context, fixed: FixedSet, best: Evaluation) -> Evaluation:
    """With the same depots and no worse on the objective, do best on the other measure."""
    network, goal, gap = context.incumbent.network, context.incumbent.goal, context.incumbent.gap
    other = network.risk if goal.objective is network.cost else network.cost
    value = goal.objective.of(best)
    rival = Incumbent(network, Goal(other, goal.objective, value), min(gap, TIE_GAP))
    rival.consider(best)
    fixed = fixed.decided_by(fixed.stock_of(best.plan))
    if rival.cutoff <= 0:
        return best
    relaxation = context.relaxations.get(fixed.key)
    if relaxation is None:
        solved = relax(fixed, fixed.choices(), goal, Guess(), context.clock)
        if not isinstance(solved, Relaxation):
            return best
        relaxation = solved
    # Short of an exact answer, each scenario may only trade the regret that it already has.
    exact, regrets = gap <= EXACT, relaxation.regrets
    ties = regrets.within(
        value - relaxation.bound if exact else regrets.of(fixed.shipments(best.plan))
    )
    tied = Context(rival, context.clock, context.shortcuts)
    candidate = Candidate(tied, fixed, choices=ties)
    if exact:
        search = Search(tied)
        search.add(candidate)
        search.run()
    else:
        candidate.seek_plan()
    return rival.best or best


def without_empty_depots(incumbent: Incumbent, best: Evaluation) -> Evaluation:
    """An empty depot that never fails adds no risk, but nobody wants to pay for it."""
    objective = incumbent.goal.objective
    for depot in np.flatnonzero(best.plan.rented & (best.plan.stock == 0)).tolist():
        plan = best.plan
        rented = plan.rented & (np.arange(len(plan.rented)) != depot)
        outages = {failed: sent for failed, sent in plan.outages.items() if failed != depot}
        fewer = evaluate_plan(
            incumbent.network.problem, replace(plan, rented=rented, outages=outages)
        )
        if (
            not fewer.breaches
            and incumbent.goal.admits(fewer)
            and objective.of(fewer) <= objective.of(best)
        ):
            best = fewer
    return best


def with_sensible_outages(network: Network, best: Evaluation, clock: Clock) -> Evaluation:
    """An outage of probability 0 counts for nothing, yet someone may have to act on its plan."""
    plan: Plan = best.plan
    weightless = np.flatnonzero(plan.rented & (network.probability == 0) & ~network.harmless)
    for depot in weightless.tolist():
        shipments = plan_outage(network, plan, depot, clock)
        if shipments is not None:
            plan = replace(plan, outages={**plan.outages, depot: shipments})
    if plan is best.plan:
        return best
    improved = evaluate_plan(network.problem, plan)
    return best if improved.breaches else improved
