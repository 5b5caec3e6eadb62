"""People per cell, from a GeoTIFF in any projection.

People are spread evenly over their cell. On the grid, the circle around a point is an ellipse,
which is cut into strips along the rows. A table of running sums then gives the people in each
strip from its four corners, so the work depends on neither the radius nor the size of a cell.
"""

from pathlib import Path
from typing import Any

import numpy as np
from rasterio.warp import transform
from rasterio.windows import Window

from xlrla.maps import limits
from xlrla.maps.geotiff import GDAL_ERRORS, open_grid
from xlrla.maps.stages import Stages
from xlrla.model.errors import Place
from xlrla.model.problem import Flags, Floats
from xlrla.model.projection import EARTH_RADIUS, to_degrees

_STAGE = "Counting people"
_TILE, _BATCH = 512, 8_000  # Cells along the side of one reading, and points counted at once.
_HOLE = 3.0  # Cells. In a grid that leaves empty cells blank, blanks this near to data are empty.
# The strips of a circle of radius 1: their edges, and the half widths that give them their areas.
_EDGES = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 25))
_HALF_WIDTHS = np.diff(_EDGES * np.sqrt(1 - _EDGES**2) + np.arcsin(_EDGES)) / 2 / np.diff(_EDGES)


class Raster:
    piece = 1 / 8

    def __init__(self, path: Path, blank_is_empty: bool) -> None:
        self.path, self.blank_is_empty = path, blank_is_empty
        self.has_zeros = False  # In the windows read so far.
        with open_grid(path) as grid:
            across, down = grid.res
            unit = "degrees" if grid.crs.is_geographic else grid.crs.linear_units
            self.description = f"a grid of people per cell, {across:.6g} × {down:.6g} ({unit})"

    def exposed(self, start: Floats, end: Floats, radius: float, stages: Stages) -> Floats:
        places = to_degrees(start + end)
        people, share_with_data, data_nearby = np.zeros((3, len(places)))
        with open_grid(self.path) as grid:
            cells = np.empty_like(places)
            for first in range(0, len(places), _BATCH):
                stages.reach(_STAGE)
                cells[first : first + _BATCH] = _cells(grid, places[first : first + _BATCH])
            inside = ((cells >= 0) & (cells <= (grid.width, grid.height))).all(axis=1)
            done, wanted = 0, inside.sum()
            for tile in _tiles(cells, np.flatnonzero(inside)):
                circles = _Circles(grid, places[tile], cells[tile], radius)
                if not (circles.half > 1e-6).all():  # The projection breaks down here.
                    continue
                corner, counts = self._window(grid, circles)
                circles.centre -= corner
                has_data = counts >= 0  # Which NaN is not.
                self.has_zeros |= bool((counts == 0).any())
                sums, data = _running_sums(np.where(has_data, counts, 0)), _running_sums(has_data)
                for first in range(0, len(tile), _BATCH):
                    stages.reach(_STAGE, f"{(done + first) / wanted:.0%}")
                    batch = slice(first, first + _BATCH)
                    people[tile[batch]] = circles.total(sums, batch)
                half = circles.half
                share_with_data[tile] = circles.boxed(data, half) / (4 * half.prod(axis=1))
                data_nearby[tile] = circles.boxed(data, np.maximum(half, _HOLE))
                done += len(tile)
        # A grid that writes 0 for an empty cell means something else by a blank: the sea, or land
        # beyond its border. One that never writes 0, such as a census, has blank holes all over.
        known = share_with_data > 0.25 if self.has_zeros else data_nearby > 1e-6
        return np.where(inside & (known | self.blank_is_empty), people, np.nan)

    def may_miss_people(self, places: Floats, radius: float) -> Flags:
        return np.zeros(len(places), bool)  # The last cells of a grid go on past its edge.

    def _window(self, grid: Any, circles: "_Circles") -> tuple[Floats, Floats]:
        """The column and row of the first cell under the circles, and the people by [row, column].

        A blank is NaN or negative. Where a circle reaches past the grid, its last cells go on.
        """
        reach = np.maximum(circles.half, _HOLE)
        low = np.floor((circles.centre - reach).min(axis=0)).astype(int)
        high = np.ceil((circles.centre + reach).max(axis=0)).astype(int)
        limits.WINDOW.check(np.prod(high - low, dtype=float), Place(self.path.name))
        first, last = np.maximum(low, 0), np.minimum(high, (grid.width, grid.height))
        values = grid.read(1, window=Window(*first, *(last - first)), masked=True)
        counts = values.astype(float).filled(np.nan) * grid.scales[0] + grid.offsets[0]
        counts[counts > 1e10] = np.nan  # More than live on earth: a blank that was not declared.
        return low, np.pad(counts, np.column_stack([first - low, high - last])[::-1], "edge")


class _Circles:
    """Circles on the ground as ellipses on the grid, measured in cells."""

    def __init__(self, grid: Any, places: Floats, centre: Floats, radius: float) -> None:
        self.centre = centre
        # A projection's stretch changes slowly, so it is measured once for places a few km apart.
        blocks = np.floor(places * 20) @ (1, 10_000)
        _, first, same = np.unique(blocks, return_index=True, return_inverse=True)
        by_column, by_row = radius * _stretch(grid, places[first])[:, same]
        # Half its width and height.
        self.half = np.linalg.norm([by_column, by_row], axis=2).T
        # The columns by which its last row is off centre, and half the width of its middle row.
        self.lean = (by_column * by_row).sum(axis=1) / np.maximum(self.half[:, 1], 1e-9)
        self.waist = np.sqrt(np.maximum(self.half[:, 0] ** 2 - self.lean**2, 0))

    def total(self, sums: Floats, batch: slice) -> Floats:
        column, row = self.centre[batch].T
        height, lean, waist = self.half[batch, 1], self.lean[batch], self.waist[batch]
        total = np.zeros(len(column))
        for top, bottom, half in zip(_EDGES[:-1], _EDGES[1:], _HALF_WIDTHS, strict=True):
            middle, width = column + lean * (top + bottom) / 2, waist * half
            total += _box(
                sums, middle - width, middle + width, row + height * top, row + height * bottom
            )
        return np.where(total > 1e-13 * sums[-1, -1], total, 0.0)  # Below that is rounding.

    def boxed(self, sums: Floats, half: Floats) -> Floats:
        (left, top), (right, bottom) = (self.centre - half).T, (self.centre + half).T
        return _box(sums, left, right, top, bottom)


def _cells(grid: Any, places: Floats) -> Floats:
    """[place, (column, row)] with fractions. NaN where the projection cannot show the place."""
    try:
        x, y = np.array(transform("EPSG:4326", grid.crs, *places.T.tolist()))
    except GDAL_ERRORS:
        # One such place fails them all. So they are halved until the failures stand apart.
        if np.ptp(places, axis=0).max() < 0.1:
            return np.full_like(places, np.nan)
        along = places[:, np.ptp(places, axis=0).argmax()]
        cells, low = np.empty_like(places), along < (along.min() + along.max()) / 2
        cells[low], cells[~low] = _cells(grid, places[low]), _cells(grid, places[~low])
        return cells
    x, y = (np.where(np.isfinite(axis), axis, np.nan) for axis in (x, y))
    if grid.crs.is_geographic:  # Its longitudes may run from 0 to 360.
        middle = (grid.bounds.left + grid.bounds.right) / 2
        x = x - 360 * np.round((x - middle) / 360)
    a, b, c, d, e, f = (~grid.transform)[:6]
    return np.column_stack([a * x + b * y + c, d * x + e * y + f])


def _stretch(grid: Any, places: Floats) -> Floats:
    """Cells per km, by [(columns, rows), place, (eastward, northward)]."""
    km = 0.01
    north = np.degrees(km / EARTH_RADIUS)
    east = north / np.cos(np.radians(places[:, 1]))
    here, stretch = _cells(grid, places), []
    for axis, step in enumerate((east, north)):
        sign = np.where(places[:, axis] > 0, -1, 1)  # Away from the poles and the 180th meridian.
        there = places.copy()
        there[:, axis] += sign * step
        stretch.append((_cells(grid, there) - here).T * sign / km)
    return np.stack(stretch, axis=-1)


def _tiles(cells: Floats, chosen: Any) -> list[Any]:
    """The chosen points, in groups that lie close together on the grid."""
    tile = cells[chosen] // _TILE @ (1, 2.0**24)
    order = np.argsort(tile, kind="stable")
    return np.split(chosen[order], np.flatnonzero(np.diff(tile[order])) + 1) if len(tile) else []


def _running_sums(values: Any) -> Floats:
    """At each corner of a cell, the sum of all that lies above it and to its left."""
    return np.pad(values.cumsum(axis=0, dtype=float).cumsum(axis=1), ((1, 0), (1, 0)))


def _box(sums: Floats, left: Floats, right: Floats, top: Floats, bottom: Floats) -> Floats:
    """The sum over rectangles. Between the corners of cells, the running sums are bilinear."""
    rows, columns = sums.shape
    flat = sums.ravel()

    def split(position: Floats, size: int) -> tuple[Any, Floats]:
        whole = np.minimum(position.astype(np.intp), size - 2)
        return whole, position - whole

    (first, into_first), (last, into_last) = split(left, columns), split(right, columns)

    def across(row_start: Any) -> Floats:
        before, after = row_start + first, row_start + last
        to_left, to_right = flat[before], flat[after]
        to_left += into_first * (flat[1:][before] - to_left)
        to_right += into_last * (flat[1:][after] - to_right)
        return to_right - to_left

    def down_to(edge: Floats) -> Floats:
        row, into_row = split(edge, rows)
        above = across(row * columns)
        return above + into_row * (across((row + 1) * columns) - above)

    return down_to(bottom) - down_to(top)
