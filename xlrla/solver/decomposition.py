"""The default solver. It answers many questions about one case, and reuses what it has learnt."""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from xlrla.model.evaluation import Evaluation
from xlrla.model.plan import Draft
from xlrla.model.problem import Problem
from xlrla.solver.answer import Answer
from xlrla.solver.bounds.node import BranchBounder
from xlrla.solver.clock import Clock
from xlrla.solver.instance import DepotSet, Goal, Network, depots_of
from xlrla.solver.search.incumbent import EXACT, Incumbent
from xlrla.solver.search.options import Shortcuts
from xlrla.solver.search.polish import break_ties, with_sensible_outages, without_empty_depots
from xlrla.solver.search.tree import Search
from xlrla.solver.subproblem.data import FixedSet
from xlrla.solver.subproblem.stages import Candidate, Context

SECONDS_FOR_A_FINER_ANSWER = 5.0
TURNS_BEFORE_DOUBT = 10
LARGEST_MODEL = 100_000  # In lanes of all scenarios.


class Planner:
    def __init__(self, problem: Problem, clock: Clock, shortcuts: Shortcuts | None = None) -> None:
        self.network, self.clock = Network(problem), clock
        self.gap, self.shortcuts = problem.settings.gap, shortcuts or Shortcuts()
        self.excluded: Collection[DepotSet] = ()  # Sets that the next answers must not rent.
        self._bounder = BranchBounder(self.network)
        self._plans: list[Evaluation] = []
        self._unfinished: Search | None = None  # Of the least cost.
        self._risk_bounds: dict[float, float] = {}  # By budget. Each holds for lower budgets too.

    def least_cost(self, seconds: float = math.inf) -> Answer:
        """Asked again, it goes on from where its time ran out."""
        search = self._unfinished or self._search(Goal(self.network.cost))
        with self.clock.within(seconds):
            if self._unfinished is None:
                self._start(search)
            search.run()
        search.run(enough=math.inf)
        self._unfinished = None if search.proven else search
        return self._answer(search, search.incumbent.best)

    def affordable(self, budget: float) -> Answer:
        answer = self._within_cost(budget, self.gap)
        if answer.best is None or answer.best.cost <= budget or answer.bound == answer.best.cost:
            return answer
        # The gap may hide a plan within the budget, or at least a cheaper one to tell the user of.
        with self.clock.within(SECONDS_FOR_A_FINER_ANSWER if answer.bound > budget else math.inf):
            exact = self._within_cost(budget, 0.0)
        return replace(exact, bound=max(exact.bound, answer.bound))

    def cheapest_plan(self) -> Answer:
        return self._final(self._search(Goal(self.network.cost)), at_least=0.0)

    def least_risk(self, budget: float | None) -> Answer:
        limit = math.inf if budget is None else budget
        known = max((bound for at, bound in self._risk_bounds.items() if at >= limit), default=0.0)
        search = self._search(self._risk_goal(budget))
        answer = self._final(search, at_least=known)
        if not self.excluded:
            self._risk_bounds[limit] = search.bound
        return answer

    def least_cost_of(self, depots: DepotSet) -> Answer:
        return self._of_set(FixedSet(self.network, depots), Goal(self.network.cost))

    def completed(self, draft: Draft, budget: float | None) -> Answer:
        """The plan of least risk with the draft's depots, and its stock and normal round if any."""
        return self._of_set(FixedSet.of(self.network, draft), self._risk_goal(budget))

    def _risk_goal(self, budget: float | None) -> Goal:
        risk, cost = self.network.risk, self.network.cost
        return Goal(risk) if budget is None else Goal(risk, cost, budget * cost.scale)

    def _search(self, goal: Goal, gap: float | None = None) -> Search:
        incumbent = Incumbent(self.network, goal, self.gap if gap is None else gap)
        for known in self._plans:
            if depots_of(known.plan) not in self.excluded:
                incumbent.consider(known)
        return Search(Context(incumbent, self.clock, self.shortcuts), self._bounder, self.excluded)

    def _start(self, search: Search, at_least: float = 0.0) -> None:
        search.start(at_least)
        search.run(enough=math.inf, turns=TURNS_BEFORE_DOUBT)
        if search.incumbent.best is None and not search.proven and self._hopeless():
            search.give_up()

    def _hopeless(self) -> bool:
        """An empty depot harms no plan, so if all the depots together have none, no set has."""
        network = Network(self.network.problem.under(max_depots=None))
        depots = np.flatnonzero(network.allowed)
        too_large = len(depots) ** 2 * len(network.demand) > LARGEST_MODEL
        if too_large or network.probability[depots].sum() > 1 or not self.shortcuts.all_depots:
            return False
        any_plan = Incumbent(network, Goal(network.cost), gap=1.0)
        search = Search(Context(any_plan, self.clock, self.shortcuts))
        search.add(Candidate(search.context, FixedSet(network, tuple(depots.tolist()))))
        with self.clock.within(self.clock.left / 4):
            search.run(enough=math.inf)
        return any_plan.best is None and search.proven

    def _within_cost(self, budget: float, gap: float) -> Answer:
        search = self._search(Goal(self.network.cost), gap)
        self._start(search)
        search.run(enough=budget * self.network.cost.scale)
        return self._answer(search, search.incumbent.best)

    def _final(self, search: Search, at_least: float) -> Answer:
        self._start(search, at_least)
        search.run()
        best = search.incumbent.best
        if best and not self.excluded:
            best = without_empty_depots(search.incumbent, best)
        return self._answer(search, best and self._refined(search.context, best))

    def _of_set(self, fixed: FixedSet, goal: Goal) -> Answer:
        context = Context(Incumbent(self.network, goal, self.gap), self.clock, self.shortcuts)
        search = Search(context)
        search.add(Candidate(context, fixed))
        search.run()
        best = context.incumbent.best
        return self._answer(search, best and self._refined(context, best, fixed))

    def _refined(
        self, context: Context, best: Evaluation, fixed: FixedSet | None = None
    ) -> Evaluation:
        fixed = fixed or FixedSet(self.network, depots_of(best.plan))
        return with_sensible_outages(self.network, break_ties(context, fixed, best), self.clock)

    def _answer(self, search: Search, best: Evaluation | None) -> Answer:
        objective = search.goal.objective
        bound = search.bound
        if best:
            self._plans.append(best)
            if bound >= objective.of(best) * (1 - 2 * EXACT):
                bound = objective.of(best)
        return Answer(best, bound / objective.scale, search.proven)
