"""Shared outages, options, shortage risk and distance limits, from the tables into the model."""

import numpy as np
import pandas as pd
import pytest

from tests.inputs.forms import (
    define,
    faults,
    from_rows,
    put,
    saved,
    says,
    warnings,
    without_matrices,
    workbook,
    write_folder,
)
from xlrla.inputs import from_frames, read, read_plan, with_settings
from xlrla.sheets import write_template

EVENTS = [["id", "probability", "depots"], ["Flood", "2%", "D1; D2"], ["Strike", 0.01, "D2,D3"]]
LINE = "LINESTRING (7.1 50.7, 7.2 50.8, 7.25 50.9)"


def listed(tables, depots=("D1", "D2", "D3"), **columns):
    rows = [["depot", "customer", "cost", "risk"]]
    rows += [[d, f"C{j}", 10 * i + j, j] for i, d in enumerate(depots) for j in (1, 2, 3, 4)]
    for heading, values in columns.items():
        put(rows, heading, values)
    return without_matrices(tables, Lanes=rows)


def located(tables):
    for name, count in (("Depots", 3), ("Customers", 4)):
        put(tables[name], "latitude", [50.0 + (name == "Customers")] * count)
        put(tables[name], "longitude", [7.0] * count)
    return tables


def through_frames(tables, _):
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in tables.items()}
    frames["SharedOutages"]["depots"] = [["D1", "D2"], "D2,D3"]
    return from_frames(
        frames["Depots"],
        frames["Customers"],
        lanes=frames["Lanes"],
        shared_outages=frames["SharedOutages"],
    )


SOURCES = {
    "grids": lambda tables, _: from_rows(tables),
    "folder": lambda tables, folder: read(write_folder(folder, tables)),
    "workbook": lambda tables, folder: read(saved(workbook(tables), folder)),
    "frames": through_frames,
    "template": lambda tables, folder: read(write_template(folder / "a.xlsx", from_rows(tables))),
}


@pytest.mark.parametrize("source", SOURCES)
def test_every_source_gives_them(tables, tmp_path, source):
    put(tables["Depots"], "option_of", ["Quay", "Quay", None])
    put(tables["Customers"], "shortage_risk", [5, None, 0, 2.5])
    put(tables["Customers"], "max_distance", [None, 30, None, None])
    put(tables["Customers"], "max_outage_distance", [None, None, 60, None])
    tables = listed(tables, distance=range(1, 13), route=[LINE] + [None] * 11)
    problem = SOURCES[source](tables | {"SharedOutages": EVENTS}, tmp_path)
    shared, lanes = problem.shared_outages, problem.lanes
    assert (shared.ids, shared.probability.tolist()) == (("Flood", "Strike"), [0.02, 0.01])
    assert shared.takes_out.tolist() == [[True, True, False], [False, True, True]]
    assert problem.depots.options == {"Quay": [0, 1]}
    assert problem.customers.shortage_risk.tolist() == [5, 0, 0, 2.5]
    assert problem.distance_limits(in_outage=False).tolist() == [np.inf, 30, np.inf, np.inf]
    assert problem.distance_limits(in_outage=True)[2] == 60
    assert lanes.distance.ravel().tolist() == list(range(1, 13))
    assert list(lanes.routes) == [(0, 0)]
    assert lanes.routes[0, 0].tolist() == [[7.1, 50.7], [7.2, 50.8], [7.25, 50.9]]
    assert problem.warnings == ()


def test_a_site_stands_for_its_options_unless_one_has_its_own_lane(tables, tmp_path):
    put(tables["Depots"], "option_of", ["Quay", "Quay", None])
    tables = listed(tables, ("Quay", "D3"))
    tables["Lanes"] += [["D2", "C1", 99, 1], ["D1", "C4", "x", "x"]]
    tables["SharedOutages"] = [EVENTS[0], ["Flood", 0.01, "Quay"]]
    problem = from_rows(tables)
    assert problem.lanes.cost.tolist() == [[1, 2, 3, 0], [99, 2, 3, 4], [11, 12, 13, 14]]
    assert problem.shared_outages.takes_out.tolist() == [[True, True, False]]
    assert read(write_template(tmp_path / "a.xlsx", problem)).fingerprint == problem.fingerprint


def test_a_matrix_may_name_the_site(tables):
    put(tables["Depots"], "option_of", ["Quay", "Quay", None])
    tables["TransportCost"] = [[row[0], row[1], row[3]] for row in tables["TransportCost"]]
    tables["TransportCost"][0][1] = "Quay"
    assert from_rows(tables).lanes.cost.tolist() == [[1, 2, 6, 7], [1, 2, 6, 7], [7, 6, 3, 1]]


def test_options_that_lie_far_apart_are_said(tables):
    put(located(tables)["Depots"], "option_of", ["Quay", "Quay", None])
    assert from_rows(tables).warnings == ()
    put(tables["Depots"], "latitude", [50, 50.5, 50])
    says(warnings(from_rows(tables)), '"Quay" lie up to 56 km apart')


def test_a_depot_that_others_name_is_one_of_the_options(tables):
    put(tables["Depots"], "option_of", [None, "d1", None])
    problem = from_rows(tables)
    assert problem.depots.options == {"D1": [0, 1]}
    says(warnings(problem), 'options of "D1"')


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (["D1", 0.01, "D2"], "is a depot's id"),
        (["Normal", 0.01, "D2"], "names a scenario"),
        (["Flood", 0.01, "D2"], "given twice"),
        (["Fire", 0.01, "D2; D9"], '"D9" is not in Depots'),
        (["Fire", 0.01, ";"], "names no depot"),
        (["Fire", 0.01, None], "Depots is blank"),
        (["Fire", 3, "D1"], "from 0 to 1"),
        (["Fire", 0.77, "D1"], "depots and shared outages add up to 1 "),
    ],
)
def test_a_wrong_event_is_named(tables, row, said):
    says(faults(from_rows, tables | {"SharedOutages": [*EVENTS, row]}), said)


def test_options_count_once_in_the_sum_of_probabilities(tables):
    put(tables["Depots"], "disruption_probability", [0.6, 0.5, 0.1])
    says(faults(from_rows, tables), "add up to 1.2")
    put(tables["Depots"], "option_of", ["Quay", "Quay", None])
    assert from_rows(tables).published_probability == pytest.approx(0.7)


def test_a_limit_with_no_lengths_says_how_to_give_them(tables):
    says(faults(from_rows, tables, max_distance=5), "max_distance", "distance", "latitude")
    says(faults(with_settings, from_rows(tables), max_outage_distance=5), "max_outage_distance")
    gappy = listed(tables, distance=[None] + [3] * 11)
    says(faults(from_rows, gappy, max_distance=5), '1 lane, such as "D1" to "C1"')
    put(tables["Customers"], "max_distance", [None, 30, None, None])
    says(faults(from_rows, tables), "Customers!E1", "needs the length")


def test_lengths_are_estimated_only_while_a_limit_needs_them(tables):
    plain = from_rows(located(tables))
    limited = with_settings(plain, max_distance=200)
    assert limited.lanes.distance == pytest.approx(111.195 * 1.3, abs=0.01)
    says(warnings(limited), "12 lanes was estimated")
    longer = with_settings(limited, detour_factor=2)
    assert not longer.usable_lanes(in_outage=False).any()
    assert len(longer.warnings) == 1
    again = with_settings(limited, max_distance="none")
    assert (plain.lanes.distance, again.lanes.distance, again.warnings) == (None, None, ())


def test_derived_lanes_have_lengths(tables):
    problem = from_rows(without_matrices(located(tables)), cost_per_distance=2, risk_per_distance=1)
    assert (problem.lanes.distance * 2 == problem.lanes.cost).all()


def test_lanes_from_a_map_keep_their_rates_without_a_warning(tables):
    tables = listed(tables, distance=[2] * 12, cost=[3] * 12, route=[LINE] * 12)
    tables["Settings"] += [["cost_per_distance", 1.5], ["truck_load", 20]]
    assert from_rows(tables).warnings == ()
    for name in ("cost_per_distance", "truck_load"):
        says(warnings(from_rows(tables, **{name: 7})), name, "xlrla lanes")
        says(warnings(with_settings(from_rows(tables), **{name: 7})), name, "xlrla lanes")


def test_a_wrong_length_is_a_fault_only_under_a_limit(tables):
    tables = listed(tables, distance=["n/a"] + [3] * 11)
    says(warnings(from_rows(tables)), "Lanes!E2", "Only a distance limit")
    says(faults(from_rows, tables, max_distance=5), "Lanes!E2")


@pytest.mark.parametrize(
    "route", ["LINESTRING (1 2)", "LINESTRING (500000 5600000, 500100 5600100)", "routes/a.wkt"]
)
def test_a_route_that_is_no_line_in_degrees_is_left_out(tables, route):
    problem = from_rows(listed(tables, route=[route] + [LINE] * 11))
    assert len(problem.lanes.routes) == 11
    says(warnings(problem), "Lanes!E2", "was not read")


@pytest.mark.parametrize(
    ("table", "heading", "values"),
    [
        ("Depots", "Option of", ["yes", "yes", "no"]),
        ("Depots", "option_of", ["renewal", "purchase", "renewal"]),
        ("Customers", "shortage_risk", ["high", "low", "low", None]),
        ("Customers", "Shortage risk (1-5)", [1, 5, 3, 2]),
        ("Customers", "max_distance", ["far", "50 km", None, 3]),
    ],
)
def test_a_column_of_ones_own_changes_nothing(tables, clean, table, heading, values):
    put(tables[table], heading, values)
    problem = from_rows(tables)
    assert problem.fingerprint == clean
    says(warnings(problem), heading, "of your own")


def test_a_slip_in_the_new_column_is_a_fault(tables):
    put(tables["Customers"], "shortage_risk", [1, 2, "high", -1])
    assert len(faults(from_rows, tables)) == 2


@pytest.mark.parametrize("source", ["folder", "workbook"])
@pytest.mark.parametrize(
    "rows",
    [
        [["Ask the insurer"]],
        [["id", "date", "depots"], [1, "May", "D1"]],
        [["id", "probability", "depots"], ["Flood", "low", "all by the river"]],
    ],
)
def test_a_table_of_ones_own_changes_nothing(tables, clean, tmp_path, source, rows):
    problem = SOURCES[source](tables | {"SharedOutages": rows}, tmp_path)
    assert problem.fingerprint == clean
    says(warnings(problem), "table of your own")


def test_a_misspelt_heading_of_the_new_table_is_a_fault(tables, tmp_path):
    tables["SharedOutages"] = [["id", "probabilty", "depots"], *EVENTS[1:]]
    says(faults(read, write_folder(tmp_path, tables)), "no column probability")


def test_a_workbook_of_format_1_is_told_what_is_now_read(tables, tmp_path):
    put(tables["Customers"], "shortage_risk", [1, 2, 3, 4])
    book = workbook(tables)
    book.create_sheet("About")["A1"] = 1
    define(book, "XlrlaFormat", "About", "$A$1")
    says(warnings(read(saved(book, tmp_path))), "Customers!E1", "is read as input")


def test_a_plan_names_a_shared_outage_by_its_id(tables):
    rows = [["normal", "C1", "D1", 4], ["Strike", "C1", "D1", 2]]
    plan = pd.DataFrame(rows, columns=["scenario", "customer", "depot", "amount"])
    draft = read_plan(plan, from_rows(tables | {"SharedOutages": EVENTS}))
    assert (list(draft.outages), draft.rented.tolist()) == ([4], [True, False, False])


@pytest.mark.parametrize("slip", ["Worcester.", "Ｗｏｒｃｅｓｔｅｒ", "WORCESTER"])
def test_a_site_in_another_spelling_is_the_same_site(tables, slip):
    put(tables["Depots"], "option_of", ["Worcester", slip, None])
    assert from_rows(tables).depots.option_of == ("Worcester", "Worcester", "")


def test_a_slip_that_splits_a_site_is_said(tables):
    put(tables["Depots"], "option_of", ["Worcester", "Worcster", None])
    says(warnings(from_rows(tables)), "If they are one site")
    put(tables["Depots"], "option_of", ["Worcester 1", "Worcester 2", None])
    assert from_rows(tables).warnings == ()


@pytest.mark.parametrize("depots", ["D1 D2", "D1 and D2", "D1/D2", "D1 & D2"])
def test_the_suggestion_for_a_list_keeps_every_depot(tables, depots):
    events = [EVENTS[0], ["Flood", "2%", depots]]
    says(faults(from_rows, tables | {"SharedOutages": events}), 'Did you mean "D1; D2"?')


def test_an_event_with_a_row_for_each_depot_is_not_told_to_lose_one(tables):
    events = [EVENTS[0], ["Flood", "2%", "D1"], ["Flood", "2%", "D2"]]
    says(faults(from_rows, tables | {"SharedOutages": events}), "all its depots in one row")
