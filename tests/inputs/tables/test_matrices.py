"""Matrices are matched by label, never by position."""

import pytest

from tests.cases import tiny
from tests.inputs.forms import (
    faults,
    from_rows,
    put,
    renamed,
    says,
    tables_of,
    transposed,
    warnings,
)

LOPSIDED = ((1, 2, 3), (4, 5, 6), (7, 8, 9))


def square():
    return tiny(
        demand=(4, 3, 2), minimum=(1, 1, 0), penalty=(9, 9, 9), cost=LOPSIDED, risk=LOPSIDED[::-1]
    )


def test_order_and_orientation_do_not_matter(tables, clean):
    head, *rows = tables["TransportCost"]
    tables["TransportCost"] = [row[::-1] for row in (head, *rows[::-1])]
    tables["TransportRisk"] = transposed(tables["TransportRisk"])
    problem = from_rows(tables)
    assert (problem.fingerprint, problem.warnings) == (clean, ())


def test_a_square_matrix_is_turned_by_its_labels():
    tables = tables_of(square())
    tables["TransportCost"] = transposed(tables["TransportCost"])
    assert from_rows(tables).fingerprint == square().fingerprint


def test_where_labels_cannot_tell_the_orientation_that_is_said():
    tables = renamed(tables_of(square()), {f"{kind}{n}": n for kind in "CD" for n in (1, 2, 3)})
    tables["TransportCost"] = transposed(tables["TransportCost"])
    tables["TransportCost"][0][0] = None
    says(faults(from_rows, tables), "TransportCost!A1", "cannot tell the orientation")
    tables["TransportCost"][0][0] = "Depot \\ Customer"
    problem = from_rows(tables)
    assert problem.lanes.cost.tolist() == square().lanes.cost.tolist()
    says(warnings(problem), "TransportCost!A1", "each row was read as a depot")


def test_numbered_sites_beside_a_column_of_row_numbers(tables):
    tables = renamed(tables, {f"{kind}{n}": n for kind in "CD" for n in (1, 2, 3, 4)})
    head, *rows = tables["TransportCost"]
    tables["TransportCost"] = [["No.", *head], *([n, *row] for n, row in enumerate(rows[::-1], 1))]
    assert from_rows(tables).lanes.cost.tolist() == tiny().lanes.cost.tolist()


def test_a_label_that_matches_nothing_gets_the_nearest(tables):
    tables = renamed(tables, {"C3": "Hamburg"})
    tables["TransportCost"][3][0] = "Hamberg"
    found = faults(from_rows, tables)
    says(found, "TransportCost!A4", '"Hamberg"', 'Did you mean "Hamburg"?')
    says(found, 'no row for customer "Hamburg"')


def test_a_label_in_another_case_is_taken_and_that_is_said(tables, clean):
    tables["TransportCost"][0][2] = "d2"
    problem = from_rows(tables)
    assert problem.fingerprint == clean
    says(warnings(problem), "TransportCost!C1", '"d2" was taken to be "D2"')


@pytest.mark.parametrize(
    ("row", "why"),
    [(["C1", 1, 2, 3], "two rows"), ([None, 1, 2, 3], "no label"), (["C9", 1], "C9")],
)
def test_figures_that_belong_to_no_one_are_refused(tables, row, why):
    tables["TransportRisk"].append(row)
    says(faults(from_rows, tables), "TransportRisk!A6", why)


def test_a_matrix_without_labels_is_not_read_by_position(tables):
    tables["TransportCost"] = [row[1:] for row in tables["TransportCost"][1:]]
    says(faults(from_rows, tables), "TransportCost has no labels")


@pytest.mark.parametrize("cell", [None, "", " ", "#N/A", "#DIV/0!", "#NV", "n/a", float("nan")])
def test_a_blank_or_an_error_is_never_zero_nor_closed(tables, cell):
    tables["TransportCost"][2][3] = cell
    tables["TransportRisk"][2][3] = "x"
    (fault,) = faults(from_rows, tables)
    assert fault.startswith("TransportCost!D3: ")


def test_x_in_either_matrix_closes_the_lane(tables):
    tables["TransportCost"][1][2] = "x"
    tables["TransportRisk"][4][1] = " X"
    assert from_rows(tables).fingerprint == tiny(closed=[(1, 0), (0, 3)]).fingerprint


def test_totals_names_and_notes_around_a_matrix_are_skipped(tables, clean):
    rows = tables["TransportCost"]
    put(rows, "Name", ["North", "South", "East", "West"])
    put(rows, "Total", [13, 12, 11, 11])
    rows += [["Average", 4, 3.5, 4.25], ["From last year's tender"]]
    problem = from_rows(tables)
    assert (problem.fingerprint, len(problem.warnings)) == (clean, 4)


def test_one_matrix_needs_the_other(tables):
    tables["TransportRisk"] = [row[:1] for row in tables["TransportRisk"]]
    says(faults(from_rows, tables), "TransportRisk is empty")
    del tables["TransportRisk"]
    says(faults(from_rows, tables), "transport_risk.csv", "is missing")
