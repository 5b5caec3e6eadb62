"""Warnings about what is legal but probably wrong."""

import pandas as pd
import pytest

from tests.cases import BEIJING
from tests.inputs.forms import faults, from_rows, put, says, warnings
from xlrla.inputs import from_frames, read


def locate(tables, depots, customers):
    for name, points in (("Depots", depots), ("Customers", customers)):
        put(tables[name], "latitude", [north for north, _ in points])
        put(tables[name], "longitude", [east for _, east in points])
    return tables


DEPOTS = [(52.5, 13.4), (53.5, 10.0), (48.1, 11.6)]
CUSTOMERS = [(50.9, 6.9), (50.1, 8.7), (51.3, 12.4), (48.8, 9.2)]


def swapped(points):
    return [point[::-1] for point in points]


def test_good_coordinates_raise_no_doubt(tables):
    assert from_rows(locate(tables, DEPOTS, CUSTOMERS)).warnings == ()


@pytest.mark.parametrize(
    ("depots", "customers", "parts"),
    [
        (swapped(DEPOTS), CUSTOMERS, ["Depots!G2", "swapped", '"D1", "D2" and "D3"']),
        (DEPOTS, CUSTOMERS[:3] + swapped(CUSTOMERS[3:]), ["Customers!E5", "swapped", '"C4"']),
        ([(-74, 42)] * 3, [(-73.8, 42.6)] * 4, ["polar", "swapped"]),
        (DEPOTS, [*CUSTOMERS[:3], (0, 0)], ["Customers!E5", "0, 0"]),
        (DEPOTS, [*CUSTOMERS[:3], (None, 9)], ["Customers!E5", "no map"]),
    ],
)
def test_doubtful_coordinates(tables, depots, customers, parts):
    says(warnings(from_rows(locate(tables, depots, customers))), *parts)


def test_a_latitude_that_cannot_be_points_to_a_swap(tables):
    says(faults(from_rows, locate(tables, [(116.3, 40.2)] * 3, CUSTOMERS)), "Depots!G2", "swapped")


def test_a_yearly_rent_beside_weekly_costs():
    depots, *others = read(BEIJING).tables.values()
    yearly = pd.DataFrame.assign(depots, rental_cost=depots["rental_cost"] * 52)
    says(warnings(from_frames(yearly, *others)), "rental_cost", "may be yearly")


@pytest.mark.parametrize(
    ("column", "heading", "said"),
    [
        (2, "Rental cost (EUR per year)", "one delivery round"),
        (2, "Rental cost (thousand EUR)", "not multiplied"),
        (1, "Capacity (kg)", '"kg" and "tons"'),
    ],
)
def test_a_heading_whose_unit_does_not_fit(tables, column, heading, said):
    tables["Customers"][0][1], tables["Depots"][0][1] = "Demand (tons)", "Capacity (t)"
    assert from_rows(tables).warnings == ()
    tables["Depots"][0][column] = heading
    says(warnings(from_rows(tables)), "Depots!", said)


def test_depots_that_can_never_be_used(tables):
    tables["Depots"][1][1] = 1
    put(tables["TransportCost"], "D3", "xxxx")
    found = warnings(from_rows(tables))
    says(found, "Depots!B2", '"D1" can never be used: too small')
    says(found, "Depots!A4", '"D3" can never be used: no open lane')
    assert len(from_rows(tables, sourcing="multiple").warnings) == 1


def test_a_cost_matrix_pasted_over_the_risks(tables):
    tables["TransportRisk"] = tables["TransportCost"]
    says(warnings(from_rows(tables)), "risk equals its cost")


def test_a_lane_setting_that_has_no_effect(tables):
    says(warnings(from_rows(tables, truck_load=20)), "Not used", "truck_load")
