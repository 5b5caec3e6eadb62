"""The whole job: the least cost, the budget that follows, the least risk, and the result."""

import math
from dataclasses import replace
from functools import cached_property

from xlrla.model.evaluation import evaluate_plan
from xlrla.model.problem import Problem
from xlrla.model.result import Result, Status
from xlrla.model.rules import BUDGET_TOLERANCE
from xlrla.model.wording import number, percent, with_unit
from xlrla.solver.answer import Answer, Solver
from xlrla.solver.clock import Clock
from xlrla.solver.decomposition import Planner
from xlrla.solver.diagnosis.explain import explain, explain_budget
from xlrla.solver.search.incumbent import EXACT

# Of the time that is left: before the risk stage, and again after it.
LEAST_COST_SHARE, SECOND_SHARE = 0.4, 0.8


class Job:
    """Solves one problem at its own budget, or at others."""

    def __init__(
        self, problem: Problem, clock: Clock, solver: Solver | None = None, *, explains: bool = True
    ) -> None:
        self.problem, self.clock, self.explains = problem, clock, explains
        self.solver = solver or self.planner

    @cached_property
    def planner(self) -> Planner:
        return Planner(self.problem, self.clock)

    @cached_property
    def cheapest(self) -> Answer:
        return self._least_cost(LEAST_COST_SHARE)

    def solve(self) -> Result:
        settings = self.problem.settings
        if settings.objective == "cost":
            return self._at_least_cost(settings.budget)
        result = self.least_risk()
        if settings.budget is not None or self.cheapest.proven or self.clock.expired():
            return result
        # The risk stage left time over. A lower cost tightens the budget, so risk is asked again.
        self.cheapest = self._least_cost(SECOND_SHARE)
        again = self.least_risk()
        return again if again.gap is not None and again.gap <= settings.gap + EXACT else result

    def least_risk(self) -> Result:
        settings = self.problem.settings
        if settings.budget is None:
            return self.at_margin(settings.budget_margin)
        return self.at_budget(settings.budget)

    def at_margin(self, margin: float | None) -> Result:
        """With no margin, there is no budget."""
        problem = self._with(budget=None, budget_margin=margin or 0.0)
        cheapest = self.cheapest
        if cheapest.best is None:
            return self._without_plan(problem, cheapest)
        least = cheapest.best.cost
        budget = None if margin is None else least * (1 + margin)
        result = self._at_least_risk(problem, budget, cheapest.proven)
        notes = () if cheapest.proven else (self._unproven_budget(least, cheapest.bound),)
        return replace(result, minimum_cost=least, notes=notes)

    def at_budget(self, budget: float) -> Result:
        problem = self._with(budget=budget)
        self.clock.begin("Finding a plan within the budget")
        found = self.solver.affordable(budget)
        if found.best is None or _over(found.best.cost, budget):
            return self._without_plan(problem, found, budget)
        return self._at_least_risk(problem, budget)

    def like(self, earlier: Result) -> Result:
        """An earlier question again, now that the planner has sets to avoid."""
        problem, budget = earlier.problem, earlier.budget
        if problem.settings.objective == "cost":
            return self._at_least_cost(budget)
        return self._at_least_risk(problem, budget, budget_proven=not earlier.notes)

    def _least_cost(self, share: float) -> Answer:
        self.clock.begin("Finding the least cost")
        return self.solver.least_cost(self.clock.left * share)

    def _result(self, problem: Problem, answer: Answer, budget: float | None) -> Result:
        """An answer as a result. Its plan meets the evaluator once more, now with the budget."""
        status: Status = "infeasible" if answer.proven else "stopped"
        evaluation = answer.best and evaluate_plan(problem, answer.best.plan, budget)
        if evaluation:
            if evaluation.breaches:
                raise AssertionError(f"The solver broke a rule: {evaluation.breaches[0].message}")
            status = "optimal" if answer.proven else "feasible"
        cut_short = not answer.proven and (self.clock.expired() or not evaluation)
        return Result(
            problem=problem,
            status=status,
            evaluation=evaluation,
            budget=budget,
            bound=answer.bound if evaluation else None,
            stop_reason=self.clock.reason if cut_short else None,
            seconds=dict(self.clock.seconds),
        )

    def _with(self, **settings: float | None) -> Problem:
        return self.problem.under(objective="risk", **settings)

    def _at_least_cost(self, budget: float | None) -> Result:
        self.clock.begin("Finding the least cost")
        answer = self.solver.cheapest_plan()
        if answer.best and budget is not None and _over(answer.best.cost, budget):
            answer = self.solver.affordable(budget)
        if answer.best is None or (budget is not None and _over(answer.best.cost, budget)):
            return self._without_plan(self.problem, answer, budget)
        return replace(self._result(self.problem, answer, budget), minimum_cost=answer.best.cost)

    def _at_least_risk(
        self, problem: Problem, budget: float | None, budget_proven: bool = True
    ) -> Result:
        self.clock.begin("Finding the least risk")
        result = self._result(problem, self.solver.least_risk(budget), budget)
        if budget_proven or result.evaluation is None:
            return result
        return replace(result, status="feasible", stop_reason=self.clock.reason)

    def _without_plan(self, problem: Problem, found: Answer, budget: float | None = None) -> Result:
        """`found` is the cheapest plan that was found, which is over the budget, or none."""
        limit = math.inf if budget is None else budget
        impossible = found.proven or found.bound > limit
        result = self._result(problem, Answer(None, found.bound, impossible), budget)
        if not impossible or not self.explains:
            return result
        if found.best:
            diagnosis = explain_budget(problem, limit, found)
            return replace(result, diagnosis=diagnosis, minimum_cost=found.best.cost)
        self.clock.begin("Looking for the cause")
        return replace(result, diagnosis=explain(problem, self.clock, limit, found))

    def _unproven_budget(self, least: float, bound: float) -> str:
        cost = with_unit(number(least), self.problem.settings.money_unit)
        return (
            f"The least cost is not proven: the budget rests on the best cost found, {cost}, "
            f"which may be up to {percent(1 - bound / least)} too high."
        )


def _over(cost: float, budget: float) -> bool:
    return cost > budget * (1 + BUDGET_TOLERANCE / 10)
