"""The normal allocation as a map: a scatter chart in km, with one scale on both axes."""

import math

import numpy as np

from xlrla import palette
from xlrla.model.problem import Floats, Problem
from xlrla.model.result import Result
from xlrla.sheets.layout import bar_charts, text_size
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import Axis, CellRange, Chart, Series, Value

_KM_PER_DEGREE = 111.195
_PLOT = (0.02, 0.09, 0.96, 0.89)
_SPARE = 1.2  # Room around the outermost sites, for labels and the scale.
_MANY_CUSTOMERS = 120
MOST_DEPOTS = 125  # Each takes two series, and a chart has room for 255.


def can_map(result: Result) -> bool:
    problem = result.problem
    return (
        problem.depots.located and problem.customers.located and len(result.rented) <= MOST_DEPOTS
    )


def network_map(page: Composer, area: CellRange, result: Result) -> None:
    """Call this once the columns have their final widths."""
    assert result.evaluation
    problem, plan = result.problem, result.evaluation.plan
    sites = _projected(problem)
    depots, customers = np.split(sites, [len(problem.depots)])
    dot = 5 if len(customers) < _MANY_CUSTOMERS else 3
    looks = palette.depot_looks(result.rented)

    def series(name: str, points: Floats, colour: str, **look: object) -> Series:
        rows: list[list[Value]] = [[bar_charts.short(name), "km east", "km north"]]
        data = page.workings(rows + [[None, *point] for point in points.tolist()])
        x, y = data.body.column_at(1), data.body.column_at(2)
        return Series(data.first, x, y, colour, **look)  # type: ignore[arg-type]

    spokes, hubs = [], []
    for i in np.flatnonzero(plan.rented):
        depot = problem.depots.ids[i]
        colour, marker = looks[depot].colour, looks[depot].marker
        served = customers[plan.normal[i] > 0]
        out_and_back = np.repeat(depots[[i]], 2 * len(served) + 1, axis=0)
        out_and_back[1::2] = served
        spokes.append(
            series(
                f"Customers of {depot}",
                out_and_back,
                colour,
                marker=marker,
                marker_size=dot,
                line=0.5,
            )
        )
        hubs.append(series(depot, depots[[i]], colour, marker=marker, marker_size=13, label="name"))
    if not plan.rented.all():
        unused = depots[~plan.rented]
        spokes.insert(
            0, series("Not rented", unused, palette.SERIES[1], marker="square", marker_size=8)
        )

    width, height = np.multiply(text_size.pixels(page.sheet, area), _PLOT[2:])
    km_per_pixel = max((np.abs(sites).max(axis=0) / (width, height)).max() * _SPARE, 1e-4)
    east, north = float(width * km_per_pixel), float(height * km_per_pixel)
    length = _round_length(east / 2)
    bar = np.array([[0, 0], [length, 0]]) - np.array([east, north]) * 0.96
    scale = [
        series("Scale", bar, palette.INK, line=1.5),
        series(f"{length:g} km", bar.mean(axis=0, keepdims=True), palette.INK, label="name"),
    ]
    x, y = (Axis(limits=(-reach, reach), visible=False) for reach in (east, north))
    drawn = (*spokes, *scale, *hubs)
    page.sheet.charts.append(Chart("Who supplies whom", "scatter", area, drawn, x, y, plot=_PLOT))


def _projected(problem: Problem) -> Floats:
    """Depots, then customers, in km east and north of their middle."""
    latitude = np.concatenate([problem.depots.latitude, problem.customers.latitude])
    longitude = np.concatenate([problem.depots.longitude, problem.customers.longitude])
    longitude = (longitude - longitude[0] + 180) % 360  # Whole, even across the date line.
    narrowing = math.cos(math.radians((latitude.min() + latitude.max()) / 2))
    points = np.column_stack([longitude * narrowing, latitude]) * _KM_PER_DEGREE
    return np.round(points - (points.min(axis=0) + points.max(axis=0)) / 2, 4)


def _round_length(most: float) -> float:
    power = 10.0 ** math.floor(math.log10(most))
    return max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
