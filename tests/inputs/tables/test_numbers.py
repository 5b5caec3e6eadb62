"""Numbers as people spell them: read where one reading fits, and else named."""

from decimal import Decimal

import pytest

from tests.inputs.forms import faults, from_rows, put, saved, says, warnings, workbook, write_folder
from xlrla.inputs import read


def rents(tables, *values):
    put(tables["Depots"], "rental_cost", values)
    return tables


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1.200,5", 1200.5),
        ("1,200.5", 1200.5),
        ("1,200,000", 1_200_000),
        ("1.200.000", 1_200_000),
        ("1 200,5", 1200.5),
        ("1\u202f200", 1200),
        ("1'200.5", 1200.5),
        ("12,34,567", 1_234_567),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("¥500", 500),
        ("500 €", 500),
        ("RMB 500", 500),
        ("500元", 500),
        ("1.100,- €", 1100),
        ("Fr. 900.-", 900),
        ("1 200 Kč", 1200),
        ("Rs. 500", 500),
        ("ZAR 500", 500),
        ("500 руб.", 500),
        ("１２０．５", 120.5),
        (" +1.5E3 ", 1500),
        ("1,5E-10", 1.5e-10),
        (".5", 0.5),
        (Decimal("0.00004"), 0.00004),
    ],
)
def test_a_spelling_with_one_reading(tables, cell, value):
    assert from_rows(rents(tables, cell, 0, 0)).depots.rental_cost[0] == value


@pytest.mark.parametrize(
    "cell",
    [
        "1,2,3",
        "1.2.3",
        "12 34",
        "5 kg",
        "5k",
        "3%",
        "10²",
        "1_000",
        "nan",
        "inf",
        "-",
        "5 TON",
        True,
    ],
)
def test_what_is_no_number_is_named(tables, cell):
    says(faults(from_rows, rents(tables, cell, 1, 2)), "Depots!C2", "not a number")


@pytest.mark.parametrize("cell", [float("inf"), "1e999", 10**400])
def test_endless_numbers_are_refused(tables, cell):
    says(faults(from_rows, rents(tables, cell, 1, 2)), "Depots!C2", "status cannot")


@pytest.mark.parametrize(
    ("column", "first"),
    [
        (("1,200", "1,350.5", "2,000"), 1200),
        (("1,200", "1,35", "2,000"), 1.2),
        (("1.200", "1.350,5", "2.000"), 1200),
        (("1,200", 900, 1100), 1200),
        (("1,200", 2, 3), 1.2),
    ],
)
def test_its_neighbours_settle_what_1_200_means(tables, column, first):
    assert from_rows(rents(tables, *column)).depots.rental_cost[0] == first


def test_a_thousands_separator_that_was_guessed_is_said(tables):
    says(warnings(from_rows(rents(tables, "1,200", 900, 1100))), "C2", '"1,200" was read as 1200')


@pytest.mark.parametrize("column", [("1,200", "1,300", "2,000"), ("1.200", 1, 5000)])
def test_two_readings_that_both_fit_are_named(tables, column):
    says(faults(from_rows, rents(tables, *column)), "Depots!C2", "could be 1200 or 1.2")


def test_in_a_file_the_other_columns_settle_it(tables, tmp_path):
    rents(tables, "50.000", "45.000", "35.000")
    german = read(write_folder(tmp_path / "a", tables, separator=";", decimal=","))
    english = read(write_folder(tmp_path / "b", tables))
    assert (german.depots.rental_cost[0], english.depots.rental_cost[0]) == (50_000, 50)


def test_evidence_that_points_both_ways_is_named(tables, tmp_path):
    folder = write_folder(tmp_path / "case", rents(tables, "1,200", 2, 3))
    says(faults(read, folder), "depots.csv, line 2, column 3", "could be 1200 or 1.2")


def test_two_currencies_in_a_column_are_refused(tables):
    says(faults(from_rows, rents(tables, "$5", "€6", 7)), "Depots!C3", "$ and €")


def test_percentages(tables):
    put(tables["Depots"], "disruption_probability", ["3%", "0,7 %", "5％"])
    assert from_rows(tables).depots.disruption_probability.tolist() == [0.03, 0.007, 0.05]


def under(tables, heading, *values):
    put(tables["Depots"], "disruption_probability", values)
    tables["Depots"][0][3] = heading
    return tables


@pytest.mark.parametrize("values", [(10, 5, 5), (0.1, 0.05, 0.05)])
def test_with_no_formats_a_heading_with_percent_goes_by_its_values(tables, clean, values):
    problem = from_rows(under(tables, "Disruption probability (%)", *values))
    assert problem.fingerprint == clean
    says(warnings(problem), "Depots!D2", "was read as 10%")


@pytest.mark.parametrize(
    "heading",
    [
        "Disruption probability (%)",
        "Disruption probability in %",
        "Disruption probability in percent",
        "disruption_probability_pct",
        "Disruption probability [Prozent]",
        "Disruption probability, % per round",
        "Disruption probability%",
        "% disruption probability",
    ],
)
def test_under_percent_a_quarter_is_a_quarter_of_a_percent(tables, tmp_path, heading):
    problem = read(write_folder(tmp_path, under(tables, heading, 0.25, 0.1, "2%")))
    assert problem.depots.disruption_probability.tolist() == [0.0025, 0.001, 0.02]
    says(warnings(problem), "was read as 0.25%")


def test_per_mille(tables):
    problem = from_rows(under(tables, "Disruption probability (‰)", 0.5, 2, 30))
    assert problem.depots.disruption_probability.tolist() == [0.0005, 0.002, 0.03]


def test_a_row_of_units_counts_as_the_headings_do(tables, tmp_path):
    under(tables, "disruption_probability", 0.25, 0.1, 0.2)
    tables["Depots"].insert(1, [None, "t", "'000 EUR", "%", None, None])
    problem = read(write_folder(tmp_path, tables))
    assert problem.depots.disruption_probability[0] == 0.0025
    says(warnings(problem), "column 3", "not multiplied")


def test_a_cell_that_shows_a_percentage_is_not_divided_again(tables, tmp_path):
    tables["Settings"].append(["budget_margin (%)", 0.2])
    book = workbook(under(tables, "Disruption probability (%)", 0.25, 0.25, 0.25))
    book["Depots"]["D2"].number_format = book["Settings"]["B3"].number_format = "0.0%"
    book["Depots"]["D3"].number_format = '0.00"%"'
    problem = read(saved(book, tmp_path))
    assert problem.depots.disruption_probability.tolist() == [0.25, 0.0025, 0.0025]
    assert problem.settings.budget_margin == 0.2


@pytest.mark.parametrize(
    "zero", [" $-   ", "$ -", "-   €", "£-", "CHF -", "- zł", " - Kč", "₹ –", "R$ -", "¥-", " -   "]
)
def test_the_accounting_dash_is_zero(tables, zero):
    assert from_rows(rents(tables, zero, 5, 6)).depots.rental_cost.tolist() == [0, 5, 6]


def test_a_free_lane_from_a_dash_is_said(tables):
    tables["TransportCost"][1][1] = "$-"
    says(warnings(from_rows(tables)), "TransportCost!B2", "read as 0", "type x")


@pytest.mark.parametrize("cell", ["(1.88)", "1.88-", "($1.88)", "$ (1.88)", "-$1.88", "1,88- €"])
def test_the_accountants_negative(tables, cell):
    says(faults(from_rows, rents(tables, cell, 5, 6)), "Depots!C2", "cannot be negative")
    put(rents(tables, 4, 5, 6)["Depots"], "longitude", [cell, 0, 0])
    assert from_rows(tables).depots.longitude[0] == -1.88


def test_a_currency_format_keeps_a_tiny_value(tables, tmp_path):
    book = workbook(rents(tables, 0.00004, 1, 2))
    book["Depots"]["C2"].number_format = '"$"#,##0.00'
    assert read(saved(book, tmp_path)).depots.rental_cost[0] == 0.00004
