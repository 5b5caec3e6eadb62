"""The normal round of a fixed set, solved alone with its outages priced (Benders' method).

Outages feel the normal round only through its stock and the budget that it leaves. So the prices
of any one LP of the outages give a bound that is linear in the normal round.
"""

from dataclasses import replace

from xlrla.solver.clock import Clock
from xlrla.solver.instance import Goal
from xlrla.solver.subproblem.data import NO_FAILURE, Choices, FixedSet, Terms
from xlrla.solver.subproblem.lp import Guess, Relaxation, relax
from xlrla.solver.subproblem.mip import FixedModel, Outcome

NODES = 5000


class NormalRound:
    def __init__(self, fixed: FixedSet, goal: Goal, relaxation: Relaxation, clock: Clock) -> None:
        self.fixed, self.goal, self.clock = replace(fixed, only=NO_FAILURE), goal, clock
        self.objective = relaxation.of_normal_round()
        self.floors: list[Terms] = []  # The objective is at least each of these.
        self.uses: list[Terms] = []  # And so is the use of the limit.

    def solve(self, choices: Choices, cutoff: float, gap: float) -> Outcome:
        with self.clock.timing("scip"):
            goal, choices = Goal(self.goal.objective), choices.of_normal_round()
            model = FixedModel(self.fixed, choices, goal, self.clock, objective=self.objective)
            model.add_floors(self.floors)
            for use in self.uses:
                model.add_limit(use, self.goal.allowance)
            return model.solve(cutoff, gap, NODES)

    def learn(self, given: FixedSet, outages: Relaxation | None) -> bool:
        """Take the prices from the outages' LP for one normal round. False if there are none."""
        if outages:
            self.floors.append(outages.around(given, self.goal))
            return True
        if self.goal.limited is None:
            return False
        # That normal round may have left too little of the limit for its outages.
        thrift = Goal(self.goal.limited)
        with self.clock.timing("lp"):
            least = relax(given, given.choices(), thrift, Guess(), self.clock)
        if not isinstance(least, Relaxation) or least.bound <= self.goal.allowance:
            return False
        self.uses.append(least.around(given, thrift))
        return True
