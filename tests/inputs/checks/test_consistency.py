"""Amounts that would take too many steps of 1."""

import pytest

from tests.inputs.forms import from_rows, says, warnings
from xlrla.inputs import with_settings


def scaled(tables, factor):
    for row in tables["Customers"][1:]:
        row[1:3] = [amount * factor for amount in row[1:3]]
    for row in tables["Depots"][1:]:
        row[1] *= factor
    return tables


def test_past_the_limit_the_largest_step_is_used_and_said(tables):
    problem = from_rows(scaled(tables, 3_000_000), amount_unit="l")
    assert problem.step == 3_000_000
    says(warnings(problem), "steps of 3,000,000 l")
    assert with_settings(problem, amount_step=1000).step == 1000
    assert with_settings(problem, amount_step="none").step == 3_000_000


def test_up_to_the_limit_the_step_stays(tables):
    problem = from_rows(scaled(tables, 2_000_000))
    assert (problem.step, problem.settings.amount_step) == (1, None)


@pytest.mark.parametrize(
    ("capacity", "step"), [(30_500_000, 500_000), (30_000_001, 3e6), (1e12, 3e6)]
)
def test_the_step_divides_the_capacities_where_it_can(tables, capacity, step):
    scaled(tables, 3_000_000)["Depots"][1][1] = capacity
    assert from_rows(tables).step == step
