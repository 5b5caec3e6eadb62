"""Lanes and roads as routers, GIS tools and graph libraries export them."""

import csv

import pandas as pd
import pytest

from tests.cases import tiny
from tests.inputs.forms import (
    from_rows,
    put,
    says,
    transposed,
    warnings,
    without_matrices,
    write_folder,
)
from xlrla.inputs import from_frames, read
from xlrla.inputs.reading import lane_table
from xlrla.inputs.tables.cells import Grid

SITES = ["D1", "D2", "D3", "C1", "C2", "C3", "C4"]


def figure(figures, start, end):
    """The tiny case's for a lane, and a decoy for any other pair."""
    is_lane = start[0] + end[0] == "DC"
    return figures[int(start[1]) - 1, int(end[1]) - 1] if is_lane else None if start == end else 77


def pairs(headings, starts=SITES[:3], ends=SITES[3:]):
    lanes = tiny().lanes
    rows = [
        [a, b, figure(lanes.cost, a, b), figure(lanes.risk, a, b)] for a in starts for b in ends
    ]
    return [headings, *rows]


@pytest.mark.parametrize(
    "headings",
    [
        ["origin_id", "destination_id", "total_cost", "risk"],
        ["InputID", "TargetID", "Cost", "Risk"],
        ["from", "to", "cost_eur", "risk"],
        ["From Name", "To Name", "cost", "risk"],
        ["start", "end", "cost", "risk"],
        ["von", "nach", "Cost in EUR per t", "Risk"],
    ],
)
def test_origins_and_destinations(tables, clean, headings):
    assert from_rows(without_matrices(tables, Lanes=pairs(headings))).fingerprint == clean
    assert lane_table(Grid("cost", pairs(headings))) == "Lanes"


def test_a_list_from_customers_to_depots(tables, clean):
    problem = from_rows(without_matrices(tables, Lanes=pairs(["to", "from", "cost", "risk"])))
    assert problem.fingerprint == clean
    says(warnings(problem), "from a customer to a depot")


def test_a_list_between_all_sites(tables, clean):
    rows = pairs(["origin", "destination", "cost", "risk"], SITES, SITES)
    problem = from_rows(without_matrices(tables, Lanes=rows))
    assert problem.fingerprint == clean
    says(warnings(problem), "Skipped 37 rows")


@pytest.mark.parametrize("corner", [None, "From \\ To", "to"])
@pytest.mark.parametrize("sites", [SITES, SITES[::-1], [*SITES, "P1"]])
def test_a_matrix_between_all_sites(tables, clean, corner, sites):
    for name, figures in (
        ("TransportCost", tiny().lanes.cost),
        ("TransportRisk", tiny().lanes.risk),
    ):
        rows = [[corner, *sites], *([a, *(figure(figures, a, b) for b in sites)] for a in sites)]
        tables[name] = transposed(rows) if corner == "to" else rows
    problem = from_rows(tables)
    assert problem.fingerprint == clean
    says(warnings(problem), "TransportCost!A1", "every site to every site")


def test_a_matrix_of_towns_of_which_some_are_depots(tables):
    towns = ["C1", "C2", "C3", "C4"]
    put(tables["Depots"], "id", towns[1:])
    rows = [[None, *towns], *([a, *(int(a[1] + b[1]) for b in towns)] for a in towns)]
    cost = from_rows(tables | {"TransportCost": rows, "TransportRisk": rows}).lanes.cost
    assert cost[:, 0].tolist() == [21, 31, 41]


def on_roads(tables, rows, headings=("u", "v", "length_m", "accident_probability", "consequence")):
    put(tables["Depots"], "node", [11203948571] * 3)
    put(tables["Customers"], "node", ["11203948573.0"] * 4)
    tables["Settings"].append(["cost_per_distance", 1])
    return without_matrices(tables, Roads=[[*headings, "oneway"], *rows])


@pytest.mark.parametrize("node", ["11203948572.0", "11203948572,00", "1.1203948572e+10"])
def test_a_node_written_as_a_float_is_the_same_node(tables, node):
    rows = [[11203948571, node, 4, 0.1, 1, "False"], [11203948572, 11203948573, 5, 0.1, 1, "1.0"]]
    problem = from_rows(on_roads(tables, rows))
    assert (problem.lanes.cost == 9).all()
    says(warnings(problem), 'taken to be "11203948572"')


def test_nodes_that_lost_their_digits_are_said(tables):
    rows = [[11203948571, "1.12039E+10", 4, 0.1, 1], ["1.12039E+10", 11203948573, 5, 0.1, 1]]
    says(warnings(from_rows(on_roads(tables, rows))), "Roads!A3", "lost its last digits")


@pytest.mark.parametrize("ways", [("yes", "-1", "no"), ("F", "T", "B")])
def test_a_road_that_runs_backward(tables, ways):
    ends = [(11203948573, 11203948571), (11203948571, 11203948573), (11203948573, 11203948571)]
    rows = [
        [*own, length, 0, 1, way] for own, length, way in zip(ends, (1, 2, 3), ways, strict=True)
    ]
    tables = on_roads(tables, rows)
    assert (from_rows(tables).lanes.cost == 3).all()
    assert lane_table(Grid("cost", tables["Roads"])) == "Roads"


def test_an_edge_list_indexed_by_u_v_and_key(tables):
    tables = on_roads(tables, [[11203948571, 11203948573, 4, 0.1, 1, True]])
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in tables.items()}
    roads = frames["Roads"].assign(key=0).set_index(["u", "v", "key"])
    problem = from_frames(
        frames["Depots"], frames["Customers"], roads=roads, settings=frames["Settings"]
    )
    assert (problem.lanes.cost == 4).all()


@pytest.mark.parametrize("separator", [",", ";"])
def test_a_very_long_geometry(tables, tmp_path, separator):
    rows, usual = pairs(["depot", "customer", "cost", "risk"]), csv.field_size_limit()
    line = f"LINESTRING ({', '.join(f'7.{n:07} 50.{n:07}' for n in range(9_000))})"
    put(rows, "geometry", [line] + [None] * 11)
    problem = read(
        write_folder(tmp_path, without_matrices(tables, Lanes=rows), separator=separator)
    )
    assert (len(problem.lanes.routes[0, 0]), csv.field_size_limit()) == (9_000, usual)
