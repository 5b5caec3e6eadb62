"""The two simpler models that the paper sets beside its own, each written as a changed problem."""

from dataclasses import replace

import numpy as np

from xlrla.model.diagnosis import Diagnosis
from xlrla.model.plan import Draft
from xlrla.model.problem import Problem
from xlrla.model.result import Result
from xlrla.model.wording import listing
from xlrla.solver.answer import Answer
from xlrla.solver.clock import Clock
from xlrla.solver.methods import solver_for
from xlrla.studies.completion import complete


def la(problem: Problem, clock: Clock) -> Result:
    """Equations (17), which ignore outages. Its normal round stays, and outages are planned."""
    depots, customers, settings = problem.depots, problem.customers, problem.settings
    spare = customers.demand.sum() - customers.minimum_demand.sum()  # (16)
    blind = replace(
        problem,
        depots=replace(
            depots,
            capacity=np.minimum(depots.capacity, spare),
            disruption_probability=np.zeros(len(depots)),
        ),
        customers=replace(customers, minimum_demand=np.zeros(len(customers))),
    ).under(reserve_stock=False, amount_step=problem.step)
    solver, budget, proven = solver_for(blind, clock), settings.budget, True
    if budget is None:
        cheapest = solver.least_cost(clock.left / 3)
        proven = cheapest.proven
        budget = cheapest.best.cost * (1 + settings.budget_margin) if cheapest.best else None
    answer = solver.least_risk(budget)
    if answer.best is None:
        reason = (
            "LA finds no plan: it holds no reserve, so it cannot leave enough for the minimums."
        )
        return _without_plan(problem, answer, reason, clock)
    plan = answer.best.plan
    draft = Draft(plan.rented, plan.stock, plan.normal, {})
    return _scored("LA", problem, draft, None, proven and answer.proven, clock)


def rla_star(problem: Problem, budget: float | None, clock: Clock) -> Result:
    """No stock and no capacities, and full demand in every outage. Only its depots stay."""
    depots, customers = problem.depots, problem.customers
    nothing = np.zeros(len(depots))
    unlimited = replace(
        problem,
        depots=replace(
            depots,
            capacity=nothing + customers.demand.sum(),
            inventory_risk=nothing,
            inventory_cost=nothing,
        ),
        customers=replace(customers, minimum_demand=customers.demand),
    ).under(reserve_stock=True, amount_step=problem.step)
    answer = solver_for(unlimited, clock).least_risk(budget)
    if answer.best is None:
        reason = "RLA* finds no depots within the budget that reach everyone in every outage."
        return _without_plan(problem, answer, reason, clock)
    draft = Draft(answer.best.plan.rented, None, None, {})
    return _scored("RLA*", problem, draft, budget, answer.proven, clock)


def _scored(
    name: str, problem: Problem, draft: Draft, budget: float | None, proven: bool, clock: Clock
) -> Result:
    result = complete(problem, draft, budget, clock)
    if result.status == "infeasible":
        rented = listing(problem.depots.ids[i] for i in np.flatnonzero(draft.rented))
        diagnosis = Diagnosis(f"{name} rents {rented}, which has no plan. {result.diagnosis}")
        return Result(problem=problem, status="infeasible", diagnosis=diagnosis)
    return replace(result, status="feasible") if result.evaluation and not proven else result


def _without_plan(problem: Problem, answer: Answer, reason: str, clock: Clock) -> Result:
    if answer.proven:
        return Result(problem=problem, status="infeasible", diagnosis=Diagnosis(reason))
    return Result(problem=problem, status="stopped", stop_reason=clock.reason)
