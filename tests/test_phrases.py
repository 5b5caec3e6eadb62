from dataclasses import replace

import numpy as np
import pytest

from tests.cases import tiny
from tests.operations import flooded
from xlrla import phrases


@pytest.mark.parametrize(
    ("settings", "own_limits", "rule"),
    [
        (
            {"max_outage_distance": 80.5},
            [],
            "In an outage, no delivery goes a distance of more than 80.5 km.",
        ),
        (
            {"max_distance": 60},
            [9, 9, np.nan, np.nan],
            "In a normal round, no delivery goes a distance of more than 60 km, "
            "except to 2 customers with limits of their own.",
        ),
        (
            {},
            [9, np.nan, np.nan, np.nan],
            "For distance in a normal round, 1 customer has a limit of its own.",
        ),
        (
            {"keep_customers": True},
            [],
            "In an outage, a customer whose own depot works may be cut, but is not moved.",
        ),
        (
            {"keep_customers": True, "sourcing": "multiple"},
            [],
            "In an outage, a customer gets no more from other depots than the failed ones "
            "normally bring it.",
        ),
    ],
)
def test_a_rule_in_force_is_worded(settings, own_limits, rule):
    problem = tiny(**settings)
    problem = replace(
        problem,
        customers=replace(problem.customers, max_distance=np.array(own_limits, float)),
        lanes=replace(problem.lanes, origin="coordinates"),
    )
    assert phrases.operating_rules(problem) == [rule]


def test_an_option_whose_id_names_its_site_does_not_repeat_it():
    result = flooded()
    depots = replace(result.problem.depots, ids=("D1", "D2", "Heath small", "Heath large"))
    renamed = replace(result, problem=replace(result.problem, depots=depots))
    assert phrases.rented_options(renamed) == ["D1", "D2", "Heath small"]
