"""Which solver answers for a case."""

from xlrla.model.problem import Problem
from xlrla.solver.clock import Clock
from xlrla.solver.decomposition import Planner


def solver_for(problem: Problem, clock: Clock) -> Planner:
    return Planner(problem, clock)
