"""Checks that `.ci/windows` runs on Windows Python. They change the user's real folders."""

import os

import pytest

from xlrla.excel import system

if "WINEPREFIX" not in os.environ:
    pytest.exit("These checks would change your own Excel set-up. Run .ci/windows.", 2)


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    system.log_file().unlink(missing_ok=True)


@pytest.fixture
def excel(monkeypatch):
    """With the add-in installed for the user, and loaded."""
    from com_host import HostedExcel

    from xlrla.excel import install, uninstall

    running = HostedExcel(monkeypatch, install()[0])
    yield running
    running.quit()
    log = system.read_log()
    uninstall()
    assert not log
