"""Titles, notes, totals and spare columns around the data."""

import pytest

from tests.inputs.forms import faults, from_rows, put, renamed, says, warnings


def test_titles_and_empty_rows_change_nothing(tables, clean):
    for name, rows in tables.items():
        rows.insert(2, [None, " ", ""])
        tables[name] = [["Plan for 2025"], ["Exported", "by hand"], [], *rows, [], [None]]
    assert from_rows(tables).fingerprint == clean


def test_headings_match_in_any_case_order_and_unit(tables, clean):
    tables["Customers"][0] = [
        "Customer ID",
        "DEMAND [t]",
        "Minimum\ndemand (t)",
        " shortage-penalty",
    ]
    tables["Customers"] = [row[::-1] for row in tables["Customers"]]
    problem = from_rows(tables)
    assert (problem.fingerprint, problem.warnings) == (clean, ())


@pytest.mark.parametrize(
    ("row", "kind"),
    [
        (["Total", 14, 4, None], "a total"),
        (["TOTAL:", 14, 4, 50], "a total"),
        (["Total demand", 14], "a total"),
        (["合计", "14", "4", "50"], "a total"),
        ([None, 14, 4], "a total"),
        (["Source: the sales ledger"], "a note"),
        (["# checked", "in May"], "a note"),
        ([None, "t", "t", "RMB"], "a note"),
        (["id", "demand", "minimum_demand", "shortage_penalty"], "a second header"),
    ],
)
def test_a_row_that_is_no_data_is_skipped_and_that_is_said(tables, clean, row, kind):
    tables["Customers"].append(row)
    problem = from_rows(tables)
    assert problem.fingerprint == clean
    says(warnings(problem), "Customers!A6", f"skipped as {kind}")


@pytest.mark.parametrize("name", ["Total", "Total Raffinerie Leuna", "Note 7", "#4"])
def test_a_customer_that_only_sounds_like_one_is_kept(tables, name):
    assert from_rows(renamed(tables, {"C4": name})).customers.ids[3] == name


@pytest.mark.parametrize(
    ("row", "cell"),
    [(["C5"], "B6"), ([None, 3, 1, 10], "A6"), (["Total Leuna", 3, 1], "D6")],
)
def test_an_unfinished_row_is_a_fault(tables, row, cell):
    tables["Customers"].append(row)
    says(faults(from_rows, tables), f"Customers!{cell}", "is blank")


def test_an_extra_column_is_skipped_and_that_is_said(tables, clean):
    put(tables["Depots"], "Landlord", ["a", "b", "c"])
    put(tables["Depots"], "Notes", ["a", None, 3])
    problem = from_rows(tables)
    assert problem.fingerprint == clean
    assert warnings(problem) == ['Depots!G1: Not read, as no column of Depots: "Landlord".']


def test_a_misspelt_rule_column_is_not_skipped(tables):
    put(tables["Depots"], "Staus", ["cannot", None, None])
    says(faults(from_rows, tables), "Depots!G1", 'Did you mean "status"?')


def test_two_columns_of_one_name_are_refused(tables):
    put(tables["Customers"], "Demand (2026)", [1, 2, 3, 4])
    says(faults(from_rows, tables), "Customers!E1", "two columns")


def test_a_table_needs_a_header_and_rows(tables):
    del tables["Depots"][0], tables["Customers"][1:]
    found = faults(from_rows, tables)
    says(found, "Depots!A1", "no header row")
    says(found, "Customers!A1", "no rows")
