"""Ways to solve a case that only tests need."""

import pytest

from xlrla.solver.clock import running
from xlrla.solver.decomposition import Planner
from xlrla.solver.full_mip import PrintedSolver
from xlrla.solver.job import Job


def by_printed_model(problem):
    with running(problem.settings.time_limit, None, None) as clock:
        return Job(problem, clock, PrintedSolver(problem, clock), explains=False).solve()


def by_default_solver(problem, shortcuts=None):
    with running(problem.settings.time_limit, None, None) as clock:
        return Job(problem, clock, Planner(problem, clock, shortcuts), explains=False).solve()


def value(result):
    return getattr(result, result.problem.settings.objective)


def assert_same_optimum(result, reference):
    assert result.status == reference.status
    assert result.status in ("optimal", "infeasible")
    for found, expected in ((value(result), value(reference)), (result.budget, reference.budget)):
        assert found == (None if expected is None else pytest.approx(expected, rel=1e-8))
