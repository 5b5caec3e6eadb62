"""The Lanes table, the three factors of risk, and lanes from coordinates."""

import math

import numpy as np
import pytest

from tests.cases import tiny
from tests.inputs.forms import faults, from_rows, put, says, warnings, without_matrices
from xlrla.inputs import with_settings

RATES = {"cost_per_distance": 2, "risk_per_distance": 0.5}


@pytest.fixture
def listed(tables):
    lanes = tiny().lanes
    rows = [
        [f"D{i + 1}", f"C{j + 1}", lanes.cost[i, j], lanes.risk[i, j]] for i, j in np.ndindex(3, 4)
    ]
    return without_matrices(tables, Lanes=[["depot", "customer", "cost", "risk"], *rows])


@pytest.fixture
def located(tables):
    put(tables["Depots"], "latitude", [0, 0, 60])
    put(tables["Depots"], "longitude", [1, 179.5, 1])
    put(tables["Customers"], "latitude", [1, 0, 0, 60])
    put(tables["Customers"], "longitude", [1, 1, -179.5, -179])
    return without_matrices(tables)


def test_a_missing_pair_or_an_x_is_a_closed_lane(listed):
    listed["Lanes"][12][2] = "x"
    del listed["Lanes"][2]
    problem = from_rows(listed)
    assert problem.fingerprint == tiny(closed=[(0, 1), (2, 3)]).fingerprint
    assert (problem.lanes.origin, len(problem.tables["Lanes"])) == ("lanes", 10)


def test_unknown_repeated_and_blank_lanes(listed):
    listed["Lanes"] += [["D1", "C1", 1, 1], ["D11", "C1", 1, 1]]
    listed["Lanes"][3][3] = None
    found = faults(from_rows, listed)
    says(found, "Lanes!B14", "twice", "Lanes!B2")
    says(found, "Lanes!A15", 'not in Depots. Did you mean "D1"?')
    says(found, "Lanes!D4", "Risk is blank")


@pytest.mark.parametrize(("table", "risk"), [("Lanes", "risk"), ("Depots", "inventory_risk")])
def test_three_factors_stand_in_for_a_risk(listed, clean, table, risk):
    rows = listed[table]
    count, at = len(rows) - 1, rows[0].index(risk)
    rows[0][at] = "population_density"
    put(rows, "accident_probability", [0.125] * count)
    put(rows, "affected_area", [8] * count)
    assert from_rows(listed).fingerprint == clean

    put(rows, risk, [77] + [None] * (count - 1))
    problem = from_rows(listed)
    assert 77 in (problem.lanes.risk[0, 0], problem.depots.inventory_risk[0])
    says(warnings(problem), "is 77, but its factors multiply to")

    rows[2][at] = None
    says(faults(from_rows, listed), f"{table}!", "population_density is missing")


def test_two_ways_of_giving_lanes_are_refused(listed, tables):
    says(faults(from_rows, tables | listed), "TransportCost and Lanes")


def test_empty_tables_are_not_a_way(listed, tables, clean):
    head, *rows = tables["TransportCost"]
    labels = [head, *([row[0], None, "", None] for row in rows)]
    assert (
        from_rows(listed | {"TransportCost": labels, "Roads": [["from", "to"]]}).fingerprint
        == clean
    )


def test_coordinates_give_great_circles(located):
    problem = from_rows(located, detour_factor=1.5, **RATES)
    degree = 1.5 * 2 * math.pi * 6371.0088 / 360
    lengths = problem.lanes.cost / 2
    # Along a meridian, at the same spot, across the date line, and over the pole.
    assert lengths[[0, 0, 1, 2], [0, 1, 2, 3]] == pytest.approx(np.array([1, 0, 1, 60]) * degree)
    assert problem.lanes.risk == pytest.approx(lengths / 2)
    assert (problem.lanes.origin, len(problem.lanes.derivation)) == ("coordinates", 12)
    says(warnings(problem), "estimated from coordinates")


def test_estimated_lanes_follow_their_settings_and_no_others(located):
    problem = from_rows(located, **RATES)
    assert with_settings(problem, gap=0.1).lanes is problem.lanes
    doubled = with_settings(problem, detour_factor=2.6)
    assert doubled.lanes.cost == pytest.approx(2 * problem.lanes.cost)
    says(
        faults(with_settings, problem, risk_per_distance="none"),
        "need the setting risk_per_distance",
    )


def test_estimating_needs_both_rates_and_every_coordinate(located):
    located["Customers"][2][4] = None
    found = faults(from_rows, located, cost_per_distance=1)
    says(found, "need the setting risk_per_distance")
    says(found, "Customers!E3", "latitude is blank")
