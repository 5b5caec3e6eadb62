import sys

import pytest

from xlrla.excel import install, system, uninstall
from xlrla.excel.setup import configuration
from xlrla.model.errors import OutputError, XlrlaError


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_on_windows_it_goes_to_the_users_start_up_folder(home, monkeypatch):
    monkeypatch.setattr(sys, "executable", r"C:\Users\Zoë & Co\my env\Scripts\python.exe")
    assert install()[0] == home / "AppData/Roaming/Microsoft/Excel/XLSTART/xlrla.xlam"
    assert (home / ".xlrla/xlrla.conf").read_bytes() == (
        b'"INTERPRETER_WIN","C:\\Users\\Zo\xeb & Co\\my env\\Scripts\\python.exe"\r\n'
    )


def test_on_a_mac_it_adds_its_own_script(home, monkeypatch):
    monkeypatch.setattr(system, "NAME", "Mac")
    written = [path.relative_to(home).as_posix() for path in install()]
    assert written[0].endswith("User Content.localized/Startup.localized/Excel/xlrla.xlam")
    assert "Library/Application Scripts/com.microsoft.Excel/xlrla.applescript" in written
    assert str(configuration.recorded_interpreter()) == sys.executable


@pytest.mark.parametrize("name", ["Windows", "Mac", "other"])
def test_uninstall_undoes_it_and_xlwings_is_left_alone(home, monkeypatch, name):
    monkeypatch.setattr(system, "NAME", name)
    theirs = [home / ".xlwings/xlwings.conf", system.mac_script().with_stem("xlwings-0.37.8")]
    for path in [*theirs, (system.startup_folder() or home) / "xlwings.xlam"]:
        (system.made(path.parent) / path.name).write_text("theirs")
    before = files(home)
    written = install(home / "Add-ins für 北京") + (install() if name != "other" else [])
    assert files(home).keys() - before.keys() == set(written)
    assert set(uninstall()) == set(written)
    assert files(home) == before
    assert uninstall() == []


def test_elsewhere_it_needs_a_folder(home, monkeypatch):
    monkeypatch.setattr(system, "NAME", "other")
    with pytest.raises(XlrlaError, match="--dir"):
        install()
    assert files(home) == {}


def test_an_add_in_that_is_open_is_kept_if_current_and_else_refused(home):
    add_in = install()[0]
    # A Mac's Excel leaves a marker beside the file, and on Windows it holds the file open.
    add_in.with_name("~$xlrla.xlam").touch()
    with add_in.open("rb"):
        assert install()[0] == add_in
    add_in.write_bytes(b"an older one")
    with add_in.open("rb"), pytest.raises(OutputError, match="open in Excel"):
        install()


@pytest.mark.parametrize("path", [r"C:\100%\python.exe", r"C:\北京\python.exe"])
def test_a_python_that_excel_could_not_start_is_refused(home, monkeypatch, path):
    monkeypatch.setattr(sys, "executable", path)
    monkeypatch.setattr(configuration, "_short_path", lambda path: path)
    with pytest.raises(XlrlaError, match="plainer name"):
        install()
    assert files(home) == {}


def test_a_path_outside_the_code_page_is_recorded_by_its_short_name(home, monkeypatch):
    monkeypatch.setattr(sys, "executable", r"C:\北京\python.exe")
    monkeypatch.setattr(configuration, "_short_path", lambda _: r"C:\2F1A~1\python.exe")
    install()
    assert str(configuration.recorded_interpreter()) == r"C:\2F1A~1\python.exe"
