"""Encodings, separators, line ends and file names."""

import csv

import pytest

from tests.inputs.forms import (
    csv_text,
    faults,
    from_rows,
    put,
    renamed,
    saved,
    says,
    warnings,
    workbook,
    write_folder,
)
from xlrla.inputs import read

GERMAN = {"D1": "Köln", "C1": "Größe", "C2": "Müller & Söhne"}
CHINESE = {"D1": "北京", "C1": "顺义1号", "C2": "A库"}


@pytest.fixture
def folder(tables, tmp_path):
    return write_folder(tmp_path / "case", tables)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_guess(tables, tmp_path, encoding):
    tables = renamed(tables, CHINESE)
    problem = read(write_folder(tmp_path / "case", tables, encoding))
    assert (problem.fingerprint, problem.warnings) == (from_rows(tables).fingerprint, ())


@pytest.mark.parametrize(
    ("names", "encoding", "said"),
    [
        (GERMAN, "cp1252", "Windows-1252"),
        ({"D1": "Größe"}, "cp1252", "Windows-1252"),  # These bytes are good GB18030 too.
        (CHINESE, "gb18030", "GB18030"),
    ],
)
def test_a_code_page_is_guessed_and_that_is_said(tables, tmp_path, names, encoding, said):
    tables = renamed(tables, names)
    problem = read(write_folder(tmp_path / "case", tables, encoding))
    assert problem.fingerprint == from_rows(tables).fingerprint
    says(warnings(problem), "depots.csv", said, names["D1"])


@pytest.mark.parametrize(
    "form",
    [
        {"separator": ";", "decimal": ","},
        {"separator": "\t", "decimal": ","},
        {"separator": "|"},
        {"decimal": ","},
        {"end": "\r"},
        {"end": "\r\n", "quoting": csv.QUOTE_ALL},
    ],
    ids=str,
)
def test_separators_and_line_ends(tables, clean, tmp_path, form):
    assert read(write_folder(tmp_path / "case", tables, **form)).fingerprint == clean


def test_commas_in_a_title_do_not_make_a_comma_separated_file(tables, clean, folder):
    title = "Depots, May, 2025\nChecked, and, as ever, provisional\n"
    (folder / "depots.csv").write_text(title + csv_text(tables["Depots"], ";", decimal=","))
    assert read(folder).fingerprint == clean


def test_a_declared_separator_does_not_shift_the_line_numbers(tables, folder):
    tables["Depots"][2][1] = -1
    (folder / "depots.csv").write_text("sep=;\n\n" + csv_text(tables["Depots"], ";"))
    says(faults(read, folder), "depots.csv, line 5, column 2")


def test_file_names_match_in_any_case_and_as_text_files(folder, clean):
    (folder / "depots.csv").rename(folder / "Depots.CSV")
    (folder / "customers.csv").rename(folder / "customers.csv.csv")
    (folder / "transport_cost.csv").rename(folder / "Transport Cost.txt")
    (folder / "plan.csv").write_text("depot\nD1")
    problem = read(folder)
    assert (problem.fingerprint, problem.warnings) == (clean, ())


@pytest.mark.parametrize("name", ["setting.csv", "settings.old.csv", "settings (old).csv"])
def test_a_file_that_is_nearly_input_is_not_read_and_that_is_said(folder, name):
    (folder / "settings.csv").rename(folder / name)
    problem = read(folder)
    assert problem.settings.gap > 0
    says(warnings(problem), name, "rename it settings.csv")


@pytest.mark.parametrize("line", ["C1,1,200,1,10,", "C1,1,200,1,10,North"])
def test_a_separator_inside_a_number_does_not_shift_the_columns(tables, folder, line):
    put(tables["Customers"], "name", [None] * 4)
    lines = csv_text(tables["Customers"]).splitlines()
    (folder / "customers.csv").write_text("\n".join([lines[0], line, *lines[2:]]))
    says(faults(read, folder), "customers.csv, line 2", "6 values, but the header has 5")


def test_an_open_quote_does_not_swallow_the_rows_below(tables, folder):
    put(tables["Customers"], "name", ["Big", None, None, None])
    (folder / "customers.csv").write_text(csv_text(tables["Customers"]).replace("Big", '"Big'))
    says(faults(read, folder), "customers.csv", "line 2 is not closed")


def test_a_name_may_run_over_two_lines(tables, tmp_path):
    put(tables["Customers"], "name", ["Works, Gate 2\nHarbour Road", None, None, None])
    problem = read(write_folder(tmp_path / "case", tables))
    assert problem.customers.names[0] == "Works, Gate 2 Harbour Road"


def test_files_that_are_no_text_are_all_named(tables, folder, tmp_path):
    (folder / "depots.csv").write_bytes(saved(workbook(tables), tmp_path).read_bytes())
    (folder / "customers.csv").write_bytes("id,demand".encode("utf-16")[:-1])
    found = faults(read, folder)
    says(found, "depots.csv", "a workbook")
    says(found, "customers.csv", "damaged")
    assert len(found) == 2


def test_the_apostrophe_that_guards_a_formula_is_dropped(tables, tmp_path):
    folder = write_folder(tmp_path, renamed(tables, {"D1": "'=A", "C1": "'t Hoekje"}))
    problem = read(folder)
    assert (problem.depots.ids[0], problem.customers.ids[0]) == ("=A", "'t Hoekje")


@pytest.mark.parametrize("name", ["settings.csv", "shared_outages.csv"])
def test_an_optional_file_that_a_failed_export_left_empty_is_named(tables, tmp_path, name):
    write_folder(tmp_path, tables)
    (tmp_path / name).write_bytes(b"")
    says(warnings(read(tmp_path)), name, "is empty")
