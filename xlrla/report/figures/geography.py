"""From the globe to the page, in true proportions."""

import math

import numpy as np

from xlrla.model.problem import Floats

EARTH_RADIUS = 6371.0088  # km


def kilometres(latitude: Floats, longitude: Floats) -> Floats:
    """[site, (east, north)] of the sites' centre, true in distance and direction from it.

    This is the azimuthal equidistant projection, which the 180th meridian does not trouble.
    """
    phi, lam = np.radians(latitude), np.radians(longitude)
    points = np.column_stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    x, y, z = np.nansum(points, axis=0)
    phi0, turn = math.atan2(z, math.hypot(x, y)), lam - math.atan2(y, x)
    east = np.cos(phi) * np.sin(turn)
    north = math.cos(phi0) * np.sin(phi) - math.sin(phi0) * np.cos(phi) * np.cos(turn)
    up = math.sin(phi0) * np.sin(phi) + math.cos(phi0) * np.cos(phi) * np.cos(turn)
    distance, bearing = (
        EARTH_RADIUS * np.arctan2(np.hypot(east, north), up),
        np.arctan2(east, north),
    )
    return np.column_stack([distance * np.sin(bearing), distance * np.cos(bearing)])


def fitted(sites: Floats, size: Floats, margin: float) -> tuple[Floats, float]:
    """The sites centred on a canvas at one scale for both axes, and that scale in points per km."""
    low, high = np.nanmin(sites, axis=0), np.nanmax(sites, axis=0)
    scale = float(((size - 2 * margin) / np.maximum(high - low, 0.1)).min())
    return (sites - (low + high) / 2) * scale + size / 2, scale


def round_length(most: float) -> float:
    """The greatest of 1, 2, 5, 10, 20 ... that is no more than `most`."""
    power = 10.0 ** math.floor(math.log10(most))
    return max(step * power for step in (0.5, 1, 2, 5) if step * power <= most)
