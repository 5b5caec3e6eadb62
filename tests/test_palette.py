from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from xlrla.palette import DEPOT_COLOURS, depot_styles

# On linear RGB, from Machado, Oliveira and Fernandes (2009).
VISION = {
    "full": np.eye(3),
    "no red": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "no green": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "no blue": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])


def lab(colour, vision="full"):
    linear = ((np.array(to_rgb(colour)) + 0.055) / 1.055) ** 2.4
    x, y, z = np.cbrt(TO_XYZ @ np.clip(VISION[vision] @ linear, 0, 1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
def test_depot_colours_are_far_apart(vision):
    for one, other in combinations(DEPOT_COLOURS, 2):
        assert np.linalg.norm(lab(one, vision) - lab(other, vision)) > 20, (one, other)


def test_in_grey_either_shape_or_lightness_tells_depots_apart():
    for one, other in combinations(depot_styles("ABCDEFG").values(), 2):
        assert one.marker != other.marker or abs(lab(one.colour) - lab(other.colour))[0] > 15


def test_28_depots_all_look_different():
    assert len(set(depot_styles(map(str, range(28))).values())) == 28
