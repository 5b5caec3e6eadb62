import pytest

from tests.maps.sketches import Sketch


@pytest.fixture
def sketch(tmp_path):
    return Sketch(tmp_path)


@pytest.fixture
def straight(sketch):
    """One road of 10 km, from the depot to the customer."""
    return sketch.road((0, 0), (10, 0)).sites([(0, 0)], [(10, 0)])
