from functools import cache

import platformdirs
import pytest

import xlrla.excel
from tests.cases import tiny
from tests.excel.emulator import Excel
from tests.inputs.forms import saved, tables_of, workbook
from xlrla.excel import system
from xlrla.excel.live import click, drawing
from xlrla.excel.setup import build

_ADD_IN = cache(build.add_in_bytes)


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A Windows user whose folder has a space and an accent in its name."""
    folder = tmp_path / "home é"
    folder.mkdir()
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.setenv("APPDATA", str(folder / "AppData/Roaming"))
    monkeypatch.setenv("USERPROFILE", str(folder))
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *_, **__: folder / "Cache")
    monkeypatch.setattr(platformdirs, "user_documents_path", lambda: folder / "Documents")
    monkeypatch.setattr(system, "NAME", "Windows")
    monkeypatch.setattr(build, "add_in_bytes", _ADD_IN)
    return folder


@pytest.fixture
def opened(monkeypatch):
    """The files that the system was asked to open."""
    paths = []
    monkeypatch.setattr(system, "open_file", paths.append)
    return paths


@pytest.fixture
def alerts(monkeypatch):
    """What Python showed in dialogs of the system's own."""
    messages = []
    monkeypatch.setattr(system, "alert", messages.append)
    return messages


@pytest.fixture
def excel(home, opened, alerts, small_templates, monkeypatch):
    """With the add-in installed and loaded. A test that expects a log entry deletes the log."""
    monkeypatch.setattr(click, "BEAT_SECONDS", 0.02)
    monkeypatch.setattr(click, "PATIENCE_SECONDS", 60)
    running = Excel(monkeypatch, xlrla.excel.install()[0])
    yield running
    assert not system.log_file().exists(), system.log_file().read_text()
    modules = ("XlrlaStyles", "XlrlaCharts", "XlrlaSheets", "XlrlaDrawing", "XlrlaDialogs")
    assert [error for error in running.swallowed if error.startswith(modules)] == []


@pytest.fixture
def unstyled(monkeypatch):
    """Sheets with values and names alone, which the emulator draws far faster."""
    monkeypatch.setattr(drawing, "_appearance", lambda _: ())


@pytest.fixture
def tables():
    """A small case, which a test may change before it asks for `book`."""
    return tables_of(tiny())


@pytest.fixture
def open_tables(excel, tmp_path):
    return lambda tables: excel.open(saved(workbook(tables), tmp_path))


@pytest.fixture
def book(open_tables, tables):
    return open_tables(tables)
