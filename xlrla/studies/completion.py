"""Completing a plan of which only a part was decided, at the least risk."""

from dataclasses import replace

from xlrla.model.diagnosis import Diagnosis
from xlrla.model.evaluation import evaluate_plan
from xlrla.model.plan import Draft, Plan
from xlrla.model.problem import Problem
from xlrla.model.response import ResponsePlan, Situation
from xlrla.model.result import Result, StopReason
from xlrla.model.rules import NOISE
from xlrla.model.wording import listing
from xlrla.solver.clock import Clock
from xlrla.solver.diagnosis.causes import cause
from xlrla.solver.instance import Network
from xlrla.solver.methods import solver_for
from xlrla.solver.response import best_deliveries


def complete(problem: Problem, draft: Draft, budget: float | None, clock: Clock) -> Result:
    """The draft with all that it lacks: within the budget, or without it if that is impossible.

    The result has no budget, and is optimal if the draft has no completion of less risk. Where
    what was given breaks a rule, so does the plan in the result.
    """
    own = _renting(problem, draft)
    given = as_given(draft)
    if given and _beyond_mending(own, given):
        return _outage_by_outage(problem, given, clock)
    if given and draft.outages:
        draft = replace(draft, stock=given.stock)
    solver = solver_for(own, clock)
    answer = solver.completed(draft, budget)
    if answer.best is None and answer.proven and budget is not None:
        answer = solver.completed(draft, None)
    stop_reason = None if answer.proven else _why_unproven(clock)
    if answer.best:
        plan = answer.best.plan
        return _scored(
            problem, replace(plan, outages={**plan.outages, **draft.outages}), stop_reason
        )
    if stop_reason:
        return Result(problem=problem, status="stopped", stop_reason=stop_reason)
    if given:
        return _outage_by_outage(problem, given, clock)
    decided = replace(draft, outages={})

    def has_plan(changed: Problem) -> bool:
        return solver_for(changed.under(gap=1.0), clock).completed(decided, None).best is not None

    if draft.stock is not None and solver.completed(replace(draft, stock=None), None).best:
        reason = "These depots have a plan, but not with the stock that is given."
    else:
        reason = cause(Network(own), has_plan)
    return Result(problem=problem, status="infeasible", diagnosis=Diagnosis(reason))


def as_given(draft: Draft) -> Plan | None:
    """The draft as a plan that may lack outages, if it has a normal round."""
    if draft.normal is None:
        return None
    stock = draft.normal.sum(axis=1) if draft.stock is None else draft.stock
    return Plan(draft.rented, stock, draft.normal, draft.outages)


def _why_unproven(clock: Clock) -> StopReason:
    """A solver that has time left gives up only on numerical trouble."""
    return clock.reason if clock.expired() or clock.left < 0.05 else "numerical"


def _renting(problem: Problem, draft: Draft) -> Problem:
    """The problem in which just these depots are rented, whatever the rules say of that."""
    depots = replace(
        problem.depots, status=tuple("must" if rented else "cannot" for rented in draft.rented)
    )
    if any(draft.rented[options].sum() > 1 for options in depots.options.values()):
        depots = replace(depots, option_of=())
    return replace(problem, depots=depots).under(min_depots=None, max_depots=None)


def _beyond_mending(problem: Problem, given: Plan) -> bool:
    """Whether it lacks nothing, or what it has is already against the rules."""
    rules = {breach.rule for breach in evaluate_plan(problem, given).breaches}
    return rules != {"contingency"}


def _outage_by_outage(problem: Problem, plan: Plan, clock: Clock) -> Result:
    """Plans each missing outage by itself, which heeds no budget."""
    outages = problem.outages
    missing = [s for s in outages.hitting(plan.rented) if s not in plan.outages]
    found, fatal, stop_reason = dict(plan.outages), [], None
    for done, outage in enumerate(missing):
        down = outages.takes_out[outage]
        situation = Situation(problem=problem, down=down, stock=plan.stock, normal=plan.normal)
        with clock.within(2 * clock.left / (len(missing) - done + 1)):
            dispatch = best_deliveries(situation, clock)
        stop_reason = stop_reason or dispatch.stop_reason
        failure = _failure(dispatch)
        if failure is None:
            found[outage] = dispatch.shipments
        elif failure in dispatch.proven:
            fatal.append(outages.ids[outage])
        else:
            return Result(problem=problem, status="stopped", stop_reason=dispatch.stop_reason)
    result = _scored(problem, replace(plan, outages=found), stop_reason)
    if not fatal:
        return result
    reason = (
        f"It cannot survive the outage of {listing(fatal)}: the other depots cannot then meet "
        "every minimum while shipping their stock."
    )
    return replace(result, diagnosis=Diagnosis(reason))


def _failure(dispatch: ResponsePlan) -> str | None:
    """The aim on which deliveries fall short of what a plan's outage must do, if any."""
    problem = dispatch.problem
    if dispatch.total_missed:
        return "missed"
    due = min(dispatch.stock_left.sum(), problem.customers.demand.sum())
    return "unshipped" if dispatch.shipments.sum() < due - problem.step * (1 - NOISE) else None


def _scored(problem: Problem, plan: Plan, stop_reason: StopReason | None) -> Result:
    evaluation = evaluate_plan(problem, plan)
    result = Result(
        problem=problem, status="optimal", evaluation=evaluation, stop_reason=stop_reason
    )
    if evaluation.breaches:
        return replace(result, status="infeasible")
    return replace(result, status="feasible") if stop_reason else result
