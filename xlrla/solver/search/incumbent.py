"""The best plan so far, and what is known of the plans that were passed over."""

import math

from xlrla.model.evaluation import Evaluation, evaluate_plan
from xlrla.model.plan import Plan
from xlrla.solver.instance import Goal, Network

EXACT = 1e-9  # The gap that counts as none.


class Incumbent:
    def __init__(self, network: Network, goal: Goal, gap: float) -> None:
        self.network, self.goal, self.gap = network, goal, max(gap, EXACT)
        self.best: Evaluation | None = None
        self.value = network.ceiling(goal.objective)
        self.passed_over = math.inf  # No plan that was ruled out scores below this.

    @property
    def cutoff(self) -> float:
        """Plans that score this or more need not be found."""
        if self.best is None:
            return self.value
        # No plan scores below 0, and a hair inside the gap keeps rounding from showing it above.
        return self.value * (1 - self.gap * (1 - 1e-6)) if self.value > 0 else -math.inf

    def offer(self, plan: Plan | None) -> bool:
        """Keep a plan if it is the best. Says whether it passed the evaluator."""
        if plan is None:
            return False
        evaluation = evaluate_plan(self.network.problem, plan)
        return not evaluation.breaches and self.consider(evaluation)

    def consider(self, evaluation: Evaluation) -> bool:
        if not self.goal.admits(evaluation):
            return False
        if self.goal.objective.of(evaluation) < self.value:
            self.best, self.value = evaluation, self.goal.objective.of(evaluation)
        return True

    def rules_out(self, bound: float) -> bool:
        if bound < self.cutoff:
            return False
        self.passed_over = min(self.passed_over, bound)
        return True
