"""Solving one depot set in stages, each dearer than the last and needed less often."""

import math
from dataclasses import dataclass, field, replace

from xlrla.solver.clock import Clock
from xlrla.solver.search.incumbent import Incumbent
from xlrla.solver.search.options import Shortcuts
from xlrla.solver.subproblem.benders import NormalRound
from xlrla.solver.subproblem.data import Choices, FixedSet
from xlrla.solver.subproblem.lp import Guess, Relaxation, relax
from xlrla.solver.subproblem.mip import FixedModel, Outcome, Solution, Wholeness

CORE_SIZES = (4, 12, 36)
SECONDS_TO_ROUND = 1.0
FIRST_GAP = 3e-5  # The first plan should come soon, however exact the last must be.
FEW_SCENARIOS = 6  # With more, branching alone is slow to reach a plan.
CORE_NODES = 50
MOST_PRICINGS = 20
SCIP_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Context:
    """What all the parts of one search share."""

    incumbent: Incumbent
    clock: Clock
    shortcuts: Shortcuts
    # The LP of the set that last gave the best plan, kept for breaking its ties.
    relaxations: dict[object, Relaxation] = field(default_factory=dict)


@dataclass(eq=False)
class Candidate:
    context: Context
    fixed: FixedSet
    bound: float = 0.0
    guess: Guess = field(default_factory=Guess)
    choices: Choices | None = None  # Fewer than the set allows, if given.
    stage: int = 0
    relaxation: Relaxation | None = None
    outages_relaxed: bool = False  # Whether the bound is all that relaxed outages can give.

    @property
    def has_sought_plan(self) -> bool:
        return self.stage >= 2

    @property
    def is_dear(self) -> bool:
        return self.stage >= 3

    def advance(self) -> list["Candidate"]:
        """Do the next stage. Gives what is left to do: this set, its two cases, or nothing."""
        if self.has_sought_plan and self.fixed.undecided:
            return [
                Candidate(self.context, case, self.bound, self.guess)
                for case in self.fixed.decided()
            ]
        stages = [
            self._relax,
            self._seek_plan,
            self._price_outages,
            self._relax_outages,
            self._relax_steps,
            self._finish,
        ]
        before = self.context.incumbent.best
        self.bound = max(self.bound, stages[self.stage]())
        if self.context.incumbent.best is not before and self.relaxation:
            self.context.relaxations.clear()
            self.context.relaxations[self.fixed.key] = self.relaxation
        if not self.context.clock.expired():  # A stage that was cut short is still to do.
            self.stage += 1
        return [self] if self.stage < len(stages) else []

    def seek_plan(self, better_by: float = 0.0) -> None:
        """Do the stages that find a plan, for as long as it could beat the best by this share."""
        incumbent, clock = self.context.incumbent, self.context.clock
        while not self.has_sought_plan and not clock.expired():
            if self.bound >= incumbent.cutoff * (1 - better_by):
                return
            self.advance()

    def _relax(self) -> float:
        clock, goal = self.context.clock, self.context.incumbent.goal
        with clock.timing("lp"):
            solved = relax(self.fixed, self._all_choices(), goal, self.guess, clock)
        if not isinstance(solved, Relaxation):
            return solved
        self.relaxation = solved
        return solved.bound

    def _seek_plan(self) -> float:
        """Search only the choices that the relaxation finds nearly as good as its own."""
        incumbent, relaxation, fixed = self.context.incumbent, self.relaxation, self.fixed
        if relaxation is None or not self.context.shortcuts.cores:
            return -math.inf
        if fixed.undecided:
            if not fixed.covered and not fixed.short:
                likely = fixed.decided_by(relaxation.stock)
                Candidate(self.context, likely, guess=self.guess).seek_plan()
            return -math.inf
        worthwhile = relaxation.regrets.within(incumbent.value - relaxation.bound)
        for size in CORE_SIZES:
            core = relaxation.regrets.core(size) & worthwhile
            outcome = self._solve(core, incumbent.value, 0.3, Wholeness.CUSTOMERS, CORE_NODES)
            self._offer(outcome.solution)
            if core.holds(worthwhile):
                return outcome.bound
            # Close to the bound a wider core has little to find, and priced outages find it sooner.
            near = incumbent.value - relaxation.bound < 0.005 * incumbent.value
            if near or (incumbent.best and self._has_two_levels):
                break
        return -math.inf

    def _price_outages(self) -> float:
        """Solve the normal round alone, with the outages and the limit at LPs' prices."""
        relaxation, incumbent, clock = self.relaxation, self.context.incumbent, self.context.clock
        if not (relaxation and self._has_two_levels and self.context.shortcuts.priced_outages):
            return -math.inf
        model, bound = NormalRound(self.fixed, incumbent.goal, relaxation, clock), -math.inf
        for _ in range(MOST_PRICINGS):
            outcome = model.solve(self._open_choices(), incumbent.cutoff, incumbent.gap * 0.3)
            bound, completion = max(bound, outcome.bound), self._complete(outcome)
            if completion is None or not outcome.finished:
                break
            # Once the prices score a normal round as its own LP does, they have no more to learn.
            own = completion.relaxation.bound if completion.relaxation else math.inf
            close = bound >= own * (1 - max(incumbent.gap / 2, SCIP_TOLERANCE))
            self.outages_relaxed = close and own < incumbent.cutoff
            if self.outages_relaxed or bound >= incumbent.cutoff:
                break
            if not model.learn(completion.fixed, completion.relaxation):
                break
        return bound

    def _relax_outages(self) -> float:
        """Keep the normal round whole, and let the outages split customers."""
        wanted = self._has_two_levels and self.context.shortcuts.loose_outages
        if self.outages_relaxed or not wanted:
            return -math.inf
        cutoff = self.context.incumbent.cutoff
        outcome = self._solve(self._open_choices(), cutoff, 0.3, Wholeness.NORMAL_ROUND)
        self._complete(outcome)
        return outcome.bound

    @property
    def _has_two_levels(self) -> bool:
        """Whether whole customers are still to be placed both normally and in outages."""
        fixed = self.fixed
        return fixed.network.single and fixed.normal is None and len(fixed.failed) > 1

    def _complete(self, outcome: Outcome) -> "Candidate | None":
        """Plan true outages around a relaxed model's normal round."""
        if outcome.solution is None or outcome.bound >= self.context.incumbent.cutoff:
            return None
        fixed = replace(self.fixed, normal=outcome.solution.shipments[0])
        completion = Candidate(self.context, fixed, guess=self.guess.of_outages())
        completion.seek_plan()
        return completion

    def _relax_steps(self) -> float:
        """Splitting steps changes nothing unless the limit binds, and then by less than one."""
        cutoff = self.context.incumbent.cutoff
        outcome = self._solve(self._open_choices(), cutoff, 0.6, Wholeness.CUSTOMERS)
        self._offer(outcome.solution)
        return outcome.bound

    def _finish(self) -> float:
        incumbent, bound = self.context.incumbent, -math.inf
        # SCIP's tolerance can let a plan through that the evaluator refuses.
        for strict in (False, True):
            choices = self._open_choices()
            outcome = self._solve(choices, incumbent.cutoff, 0.9, Wholeness.STEPS, strict=strict)
            bound = max(bound, outcome.bound)
            if outcome.solution is None or self._offer(outcome.solution):
                near_enough = outcome.finished and bound >= incumbent.cutoff * (1 - SCIP_TOLERANCE)
                return max(bound, incumbent.cutoff) if near_enough else bound
        return bound

    def _all_choices(self) -> Choices:
        return self.choices or self.fixed.choices()

    def _open_choices(self) -> Choices:
        """The choices that a plan below the cutoff could make."""
        if self.relaxation is None or not self.context.shortcuts.regrets:
            return self._all_choices()
        cutoff = self.context.incumbent.cutoff
        return self.relaxation.regrets.within(cutoff - self.relaxation.bound)

    def _solve(
        self,
        choices: Choices,
        cutoff: float,
        share_of_gap: float,
        wholeness: Wholeness,
        nodes: int = -1,
        strict: bool = False,
    ) -> Outcome:
        incumbent, clock = self.context.incumbent, self.context.clock
        with clock.timing("scip"):
            model = FixedModel(self.fixed, choices, incumbent.goal, clock, wholeness)
            binds = self.relaxation is None or self.relaxation.limit_binds
            dive = binds or len(self.fixed.failed) > FEW_SCENARIOS
            gap = incumbent.gap * share_of_gap
            gap = max(gap, FIRST_GAP) if nodes > 0 and incumbent.best is None else gap
            return model.solve(cutoff, gap, nodes, dive=dive, strict=strict)

    def _offer(self, solution: Solution | None) -> bool:
        """Round a solution, and put it to the evaluator."""
        incumbent, clock = self.context.incumbent, self.context.clock
        if solution and not solution.is_whole:
            fixed = replace(self.fixed, stock=solution.stock)
            # On a clock of its own, or a plan found just before Stop would be lost.
            with clock.timing("scip"), (own := Clock()).within(SECONDS_TO_ROUND):
                model = FixedModel(fixed, solution.roundings(), incumbent.goal, own)
                solution = model.solve(incumbent.value, incumbent.gap / 10, CORE_NODES).solution
        if solution is None:
            return False
        with clock.timing("check"):
            return incumbent.offer(self.fixed.plan(solution.stock, solution.shipments))
