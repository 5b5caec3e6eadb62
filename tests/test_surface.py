"""Programs that were written against a release keep working."""

from pathlib import Path

from tests.surface import surface

RELEASED = Path(__file__).parent / "fixtures" / "format-1" / "surface.txt"


def test_nothing_that_the_first_release_offered_has_gone_or_moved():
    released = RELEASED.read_text("utf-8").splitlines()
    assert len(released) == 879
    assert sorted(set(released) - set(surface())) == []
