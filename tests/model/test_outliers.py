"""A plan that uses a lane marked 9999 says so, though that is no ten-thousandfold jump."""

from dataclasses import replace

import pytest

import xlrla
from tests.cases import tiny


@pytest.mark.parametrize(
    ("cost", "is_said"), [(999, True), (99_999, True), (65_535, True), (850, False)]
)
def test_a_lane_that_cannot_be_avoided(cost, is_said):
    problem = tiny()
    costs = problem.lanes.cost.copy()
    costs[:, 0] = cost
    result = xlrla.solve(replace(problem, lanes=replace(problem.lanes, cost=costs)))
    assert any("to C1" in str(one) and "type x" in str(one) for one in result.warnings) == is_said
