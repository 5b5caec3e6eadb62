import shutil

import pytest
from click.testing import CliRunner

from tests.cases import BEIJING, tiny
from tests.inputs.forms import tables_of, workbook
from xlrla.cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The current folder, with Beijing as CSV files and the tiny case as a workbook."""
    shutil.copytree(BEIJING, tmp_path / "beijing")
    workbook(tables_of(tiny())).save(tmp_path / "tiny.xlsx")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def xlrla():
    return lambda line: CliRunner().invoke(main, line, catch_exceptions=False)
