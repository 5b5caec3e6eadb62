"""Templates with little room to grow, for tests that go through every cell of one."""

from dataclasses import replace
from unittest import mock

from xlrla.sheets.template.lists import ROOM


def few_spare_rows():
    small = {name: replace(room, least=6, spare=5, printed=4) for name, room in ROOM.items()}
    return mock.patch.dict(ROOM, small)
