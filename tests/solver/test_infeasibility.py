"""A case with no plan is told why, and each remedy that is offered gives it one."""

import pytest

import xlrla
from tests.cases import tiny
from tests.random_cases import random_case
from tests.solver.solving import by_mip

CAUSES = {
    "capacity": ({"capacity": (5, 4, 3)}, "2 t of capacity is missing", "Add 2 t of capacity"),
    "a large customer": (
        {"demand": (4, 11, 2, 5)},
        "C2 needs 11 t, but no depot that reaches it holds more than 10 t",
        "Add 1 t of capacity",
    ),
    "an outage": (
        {"capacity": (12, 2, 1)},
        "When D1 fails, the other depots can hold at most 3 t",
        "Add ",
    ),
    "packing": ({"demand": (7, 7, 7, 7)}, "whole customers do not pack", "sourcing to multiple"),
    "m = d": ({"minimum": (4, 3, 2, 5)}, "Every minimum equals", "reserve_stock to yes"),
    "no lane": ({"closed": [(0, 2), (1, 2), (2, 2)]}, "open lane to C3", "Open the lane from D1"),
    "one lane": ({"closed": [(0, 3), (1, 3)]}, "Only D3 has an open lane to C4", "Open the lane"),
    "max_depots": ({"max_depots": 1}, "Only one depot can be rented", "max_depots to 2"),
    "min_depots": ({"min_depots": 4}, "only 3 depots can be rented", "min_depots to 3"),
    "status": ({"status": ("may", "cannot", "cannot")}, "Only one depot", "status of D2 to may"),
    "budget": ({"budget": 200.0}, "least budget that works", "Raise the budget"),
    "budget and capacity": ({"budget": 200.0, "capacity": (5, 4, 3)}, "missing", "Also raise the"),
}


def assert_remedies_work(problem, result):
    assert result.diagnosis.remedies
    for remedy in result.diagnosis.remedies:
        mended = by_mip(remedy.apply(problem).under(objective="cost", gap=1.0))
        assert mended.evaluation, remedy.message


@pytest.mark.parametrize(("changes", "cause", "remedy"), CAUSES.values(), ids=CAUSES)
def test_each_cause(changes, cause, remedy):
    result = xlrla.solve(problem := tiny(**changes))
    assert result.status == "infeasible"
    assert cause in result.diagnosis.cause
    assert any(remedy in one.message for one in result.diagnosis.remedies), str(result.diagnosis)
    assert_remedies_work(problem, result)


def test_the_remedies_of_random_cases_work():
    causes = set()
    for seed in range(100, 150):
        problem = random_case(seed, rules=True, depots=(3, 4), customers=(3, 5))
        result = xlrla.solve(problem.under(objective="cost", gap=0.5))
        if result.status == "infeasible":
            assert_remedies_work(problem, result)
            causes.add(result.diagnosis.cause[:12])
    assert len(causes) >= 4


@pytest.mark.parametrize("gap", [0, 0.01])
def test_the_least_budget_is_exact_whatever_the_gap(beijing_case, gap):
    (remedy,) = xlrla.solve(beijing_case, budget=204_651, gap=gap).diagnosis.remedies
    assert remedy.settings == {"budget": 204_652}
    assert xlrla.solve(beijing_case, gap=gap, **remedy.settings).cost == pytest.approx(204_652)
