"""1.100 beside 900: the column decides, and a thousandfold error is never silent."""

import numpy as np
import pytest

from tests.inputs.forms import from_rows, put, says, warnings, write_folder
from xlrla.inputs import read


def rent_of(tables, tmp_path, values, **form):
    put(tables["Depots"], "rental_cost", values)
    put(tables["Depots"], "disruption_probability", ["2%", "3%", "4%"])
    put(tables["Depots"], "latitude", ["52.41", "52.63", "52.28"])
    put(tables["Depots"], "longitude", ["-1.52", "-1.125", "-0.91"])
    problem = read(write_folder(tmp_path, tables, **form))
    assert problem.depots.longitude[1] == -1.125
    return problem.depots.rental_cost[0], [w for w in warnings(problem) if "column 3" in w]


@pytest.mark.parametrize("separator", [";", ",", "\t"])
@pytest.mark.parametrize(
    "values",
    [
        ("1.100 €", "900 €", "700 €"),
        ("1.100", "900", "700"),
        ("1.100", "1.250", "950"),
        ("1,100", "900", "700"),
        ("R$ 1.100", "R$ 900", "R$ 1.205"),
    ],
)
def test_coordinates_decide_nothing_about_rents(tables, tmp_path, values, separator):
    rent, said = rent_of(tables, tmp_path, values, separator=separator)
    assert rent == 1100
    says(said, "was read as 1100")


@pytest.mark.parametrize("values", [("1.100 €", "1.205 €", "1.350 €"), ("1.100", "1.200", "1.350")])
def test_a_column_with_nothing_else_to_go_by_still_opens(tables, tmp_path, values):
    rent, said = rent_of(tables, tmp_path, values, separator=";")
    assert rent == 1100
    says(said, "If it means 1.1, type 1.1")


@pytest.mark.parametrize(
    "values", [("1.125", "900", "700"), ("1.100", "900.5", "700.25"), ("1.125", "900", "700.5")]
)
def test_a_reading_far_from_its_column_is_said(tables, tmp_path, values):
    rent, said = rent_of(tables, tmp_path, values)
    assert rent == float(values[0])
    says(said, f"If it means {values[0].replace('.', '')}")


def test_a_number_that_a_spreadsheet_has_already_misread_is_said(tables):
    put(tables["Depots"], "rental_cost", [900, 1.1, 700])
    says(warnings(from_rows(tables)), "Depots!C3", "type 1100")


def test_a_matrix_is_a_column_too(tables, tmp_path):
    for row in tables["TransportCost"][1:]:
        row[1:] = [int(100 * cost) for cost in row[1:]]
    tables["TransportCost"][1][1] = "1.050"
    assert read(write_folder(tmp_path, tables)).lanes.cost[0, 0] == 1050


@pytest.mark.parametrize("seed", range(5))
def test_what_a_program_writes_with_three_decimals_raises_no_doubt(tables, tmp_path, seed):
    figures = np.random.default_rng(seed).lognormal(4, 1.5, (4, 3))
    for row, own in zip(tables["TransportRisk"][1:], figures, strict=True):
        row[1:] = [f"{figure:.3f}" for figure in own]
    problem = read(write_folder(tmp_path, tables))
    assert (pytest.approx(figures, abs=1e-3) == problem.lanes.risk.T, problem.warnings) == (
        True,
        (),
    )


def test_rents_that_all_have_three_decimals_are_doubted(tables, tmp_path):
    put(tables["Depots"], "rental_cost", ["1.905", "1.705", "1.125"])
    put(tables["Depots"], "disruption_probability", ["2%", "3%", "4%"])
    for name in ("inventory_risk", "inventory_cost"):
        put(tables["Depots"], name, [1, 2, 3])
    says(warnings(read(write_folder(tmp_path, tables))), "If it means 1905")


def test_rents_a_thousandfold_below_the_other_costs_are_doubted(tables):
    put(tables["Depots"], "inventory_cost", [100, 120, 90])
    put(tables["Depots"], "rental_cost", [1.905, 1.705, 1.125])
    says(warnings(from_rows(tables)), "Depots!C1", "next to nothing")


def test_other_scripts_digits_and_a_leading_percent_sign(tables):
    put(tables["Depots"], "rental_cost", ["١٬١٠٠", "۹۰۰٫۵", "७००"])
    put(tables["Depots"], "disruption_probability", ["%2", "% 2,5", "٣٪"])
    depots = from_rows(tables).depots
    assert depots.rental_cost.tolist() == [1100, 900.5, 700]
    assert depots.disruption_probability.tolist() == [0.02, 0.025, 0.03]
