"""Values as a Mac gives them, and the Windows ones that the emulator cannot make."""

import datetime
from types import SimpleNamespace

import pytest

from tests.excel import windows
from xlrla.excel import system
from xlrla.excel.live import cells

DAY = datetime.datetime(2026, 1, 2)


def mac_range(**readings):
    api = {name: SimpleNamespace(get=lambda rows=rows: rows) for name, rows in readings.items()}
    return SimpleNamespace(
        api=SimpleNamespace(**api), sheet=SimpleNamespace(name="Depots"), row=4, column=2
    )


@pytest.mark.parametrize(
    ("value", "value2", "shown", "expected"),
    [
        (
            [["#1", 0.0, None], [DAY, "", 5.0]],
            [["#1", 0.00004, None], [46024.0, "", 5.0]],
            [["#1", "$0.00", "#NV"], ["2.1.26", "", "####"]],
            [["#1", 0.00004, "#NV"], [DAY, None, 5.0]],
        ),
        (None, None, "#N/A", [["#N/A"]]),
    ],
)
def test_on_a_mac_errors_come_from_what_cells_show(monkeypatch, value, value2, shown, expected):
    monkeypatch.setattr(system, "NAME", "Mac")
    grid = cells.range_grid(mac_range(value=value, value2=value2, string_value=shown))
    assert grid.rows == expected
    assert grid.place(0, 0).label == "Depots!B4"


def test_a_number_too_large_for_its_format_is_still_read(excel, book):
    def overflow(member):
        if member == "Value":
            raise windows.ComError(windows.EXCEPTION, "Overflow")

    excel.on_call = overflow
    assert cells.range_grid(book.sheets["Depots"].range("A2:B2")).rows == [["D1", 10.0]]
