"""Ids are text, matched exactly and kept as they were written."""

import datetime

import pytest

from tests.inputs.forms import (
    faults,
    from_rows,
    renamed,
    saved,
    says,
    warnings,
    workbook,
    write_folder,
)
from xlrla.inputs import read


@pytest.mark.parametrize("in_workbook", [False, True])
def test_awkward_ids_stay_distinct_and_unchanged(tables, tmp_path, in_workbook):
    names = {
        "D1": "NA",
        "D2": "007",
        "D3": "7",
        "C1": "1-2",
        "C2": "北京",
        "C3": "=1+1",
        "C4": "<b>x</b>",
    }
    tables = renamed(tables, names)
    path = (
        saved(workbook(tables), tmp_path) if in_workbook else write_folder(tmp_path / "c", tables)
    )
    problem = read(path)
    assert problem.depots.ids + problem.customers.ids == tuple(names.values())
    assert problem.lanes.cost[1].tolist() == [5, 4, 2, 3]
    assert not problem.warnings


def test_a_number_matches_the_same_id_as_text(tables):
    tables = renamed(tables, {"C1": "101"})
    tables["Customers"][1][0] = 101.0
    tables["TransportRisk"][1][0] = 101
    assert from_rows(tables).customers.ids[0] == "101"


def test_a_lost_leading_zero_is_named_and_not_matched(tables):
    tables = renamed(tables, {"C1": "007"})
    tables["TransportCost"][1][0] = 7
    says(faults(from_rows, tables), "TransportCost!A2", 'Did you mean "007"?')


def test_a_duplicate_id_names_both_cells(tables):
    tables["Customers"][3][0] = "C1 "
    says(faults(from_rows, tables), "Customers!A4", '"C1" is given twice', "Customers!A2")


@pytest.mark.parametrize("padded", ["C2 ", "\xa0C2", "C2\u200b", "C2\u3000\n"])
def test_spaces_are_trimmed_and_that_is_said(tables, clean, padded):
    tables["Customers"][2][0] = tables["TransportCost"][2][0] = padded
    problem = from_rows(tables)
    assert problem.fingerprint == clean
    says(warnings(problem), "Customers!A3", "trimmed")


@pytest.mark.parametrize("nothing", ["\x00", "\u2000", "\u200b\xa0"])
def test_an_id_that_shows_as_nothing_is_blank(tables, nothing):
    says(faults(from_rows, renamed(tables, {"C1": nothing})), "Customers!A2", "ID is blank")


def test_an_accent_matches_however_it_is_encoded(tables):
    tables = renamed(tables, {"C1": "Kö"})
    tables["Customers"][1][0] = "Ko\u0308"
    assert from_rows(tables).customers.ids[0] == "Kö"


def test_ids_that_differ_only_in_case_are_two_ids(tables):
    problem = from_rows(renamed(tables, {"D1": "a", "D2": "A"}))
    assert problem.lanes.cost[:2, 0].tolist() == [1, 5]


def test_an_id_that_excel_made_a_date_is_explained(tables, tmp_path):
    tables["Customers"][1][0] = datetime.date(2025, 1, 2)
    says(faults(read, saved(workbook(tables), tmp_path)), "Customers!A2", "date", "as Text")


@pytest.mark.parametrize("word", ["normal", "Stock"])
def test_a_depot_cannot_be_named_like_a_scenario(tables, word):
    says(faults(from_rows, renamed(tables, {"D1": word})), "Depots!A2", "plan files")
