"""A plan that pays a figure typed to forbid says which."""

from dataclasses import replace

import numpy as np
import pytest

import xlrla
from tests.cases import tiny


@pytest.mark.parametrize(
    ("cost", "is_said"), [(999, True), (99_999, True), (65_535, True), (850, False)]
)
def test_a_lane_marked_as_no_route_that_cannot_be_avoided(cost, is_said):
    problem = tiny()
    costs = problem.lanes.cost.copy()
    costs[:, 0] = cost
    result = xlrla.solve(replace(problem, lanes=replace(problem.lanes, cost=costs)))
    assert any("to C1" in str(one) and "type x" in str(one) for one in result.warnings) == is_said


@pytest.mark.parametrize("chance", [0, 0.1])
def test_a_penalty_that_is_paid_with_no_chance_is_not_in_the_totals(chance):
    problem = tiny(penalty=(1e12,) * 4)
    depots = replace(problem.depots, disruption_probability=np.full(3, chance))
    (warning,) = xlrla.solve(replace(problem, depots=depots)).warnings
    assert ("totals do not show it" in warning.message) == (chance == 0)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rental": (100, 120, 1e12)}, "pays the rental cost of D3 (1,000,000,000,000.00)"),
        ({"risk": ((2, 3, 8, 1e9), (6, 5, 4, 8), (9, 7, 2, 1))}, "risk is far beyond the rest: D1"),
    ],
)
def test_a_figure_is_named_only_if_it_cannot_be_avoided(changes, words):
    (warning,) = xlrla.solve(tiny(status=("must", "cannot", "must"), **changes)).warnings
    assert words in warning.message
    assert not xlrla.solve(tiny(budget_margin=2.0, **changes)).warnings
