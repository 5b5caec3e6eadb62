"""The same input gives the same plan, however fast the computer is."""

import time
from collections import Counter

from benchmarks.towns import towns
from tests.solver.solving import by_search
from tests.solver.stress import without_outages
from xlrla.solver import scip
from xlrla.solver.search import tree


def plan_and_steps(problem):
    fired = Counter()
    result = by_search(problem, fired=fired)
    assert result.status == "optimal"
    return result.to_dict(), fired


def test_twice_over():
    problem = towns(8, 30, 1, rented=3, gap=0.003)  # A gap leaves many plans to end at.
    assert plan_and_steps(problem) == plan_and_steps(problem)


def test_with_scip_at_work_beside_the_search_at_another_pace(monkeypatch):
    monkeypatch.setattr(tree, "WORK_BEFORE_MIP", 0)
    problem = without_outages(towns(10, 30, 1, rented=5, gap=0.003, objective="cost"))
    first = plan_and_steps(problem)
    assert first[1]["location_mip"]
    work = scip.Run._work
    monkeypatch.setattr(scip.Run, "_work", lambda run: (time.sleep(0.1), work(run)))
    assert plan_and_steps(problem) == first
