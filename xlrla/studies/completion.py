"""Completing a plan of which only a part was decided, at the least risk."""

from dataclasses import replace

import numpy as np

from xlrla.model.diagnosis import Diagnosis
from xlrla.model.evaluation import evaluate_plan
from xlrla.model.plan import Draft, Plan
from xlrla.model.problem import Problem
from xlrla.model.result import Result
from xlrla.model.wording import listing
from xlrla.solver.clock import Clock
from xlrla.solver.diagnosis.causes import cause
from xlrla.solver.instance import Network
from xlrla.solver.methods import solver_for
from xlrla.solver.subproblem.outages import plan_outage


def complete(problem: Problem, draft: Draft, budget: float | None, clock: Clock) -> Result:
    """Within the budget if that can be done, and else without it. The result has no budget.

    It is optimal if nothing given could be completed better. A plan in it may break rules.
    """
    own = _renting(problem, draft)
    given = _as_given(draft)
    if given and _beyond_mending(own, given):
        return _outage_by_outage(problem, given, clock)
    if given and draft.outages:
        draft = replace(draft, stock=given.stock)
    solver = solver_for(own, clock)
    answer = solver.completed(draft, budget)
    if answer.best is None and budget is not None:
        answer = solver.completed(draft, None)
    if answer.best:
        plan = answer.best.plan
        plan = replace(plan, outages={**plan.outages, **draft.outages})
        return _scored(problem, plan, answer.proven)
    if given:
        return _outage_by_outage(problem, given, clock)
    if not answer.proven:
        return Result(problem=problem, status="stopped", stop_reason=clock.reason)
    split = solver_for(own.under(sourcing="multiple"), clock)
    reason = cause(Network(own), lambda: split.completed(draft, None).best is not None)
    if draft.stock is not None and solver.completed(replace(draft, stock=None), None).best:
        reason = "These depots have a plan, but not with the stock that is given."
    return Result(problem=problem, status="infeasible", diagnosis=Diagnosis(reason))


def _renting(problem: Problem, draft: Draft) -> Problem:
    """The problem in which just these depots are rented, whatever the rules say of that."""
    status = tuple("must" if rented else "cannot" for rented in draft.rented)
    problem = replace(problem, depots=replace(problem.depots, status=status))
    return problem.under(min_depots=None, max_depots=None)


def _as_given(draft: Draft) -> Plan | None:
    if draft.normal is None:
        return None
    stock = draft.normal.sum(axis=1) if draft.stock is None else draft.stock
    return Plan(draft.rented, stock, draft.normal, draft.outages)


def _beyond_mending(problem: Problem, given: Plan) -> bool:
    """Whether it lacks nothing, or what it has is already against the rules."""
    rules = {breach.rule for breach in evaluate_plan(problem, given).breaches}
    return rules != {"contingency"}


def _outage_by_outage(problem: Problem, plan: Plan, clock: Clock) -> Result:
    network, ids = Network(problem), problem.depots.ids
    missing = [s for s in np.flatnonzero(plan.rented).tolist() if s not in plan.outages]
    planned = {s: plan_outage(network, plan, s, clock) for s in missing}
    found = {s: shipments for s, shipments in planned.items() if shipments is not None}
    fatal = [ids[s] for s in missing if s not in found]
    if fatal and clock.expired():
        return Result(problem=problem, status="stopped", stop_reason=clock.reason)
    result = _scored(problem, replace(plan, outages={**plan.outages, **found}), proven=False)
    if not fatal:
        return result
    reason = (
        f"It cannot survive the outage of {listing(fatal)}: the other depots cannot then meet "
        "every minimum while shipping their stock."
    )
    return replace(result, diagnosis=Diagnosis(reason))


def _scored(problem: Problem, plan: Plan, proven: bool) -> Result:
    evaluation = evaluate_plan(problem, plan)
    if evaluation.breaches:
        return Result(problem=problem, status="infeasible", evaluation=evaluation)
    return Result(
        problem=problem, status="optimal" if proven else "feasible", evaluation=evaluation
    )
