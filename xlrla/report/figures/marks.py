"""The symbols that the map and the diagram share, and that one legend explains."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from xlrla.model.problem import Floats
from xlrla.palette import BAD, INK
from xlrla.report.figures.flows import Flows

_MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D"}


def draw_depot(axes: Axes, flows: Flows, i: int, point: Floats) -> None:
    look = flows.looks[i]
    if i == flows.failed:
        axes.plot(*point, "X", ms=15, mfc=BAD, mec="white", mew=1, zorder=6)
    else:
        marker = _MARKERS[look.marker]
        axes.plot(*point, marker, ms=11, mfc="white", mec="white", mew=3, zorder=5)
        axes.plot(*point, marker, ms=11, mfc=look.colour, mec=INK, mew=0.8, zorder=5)


def draw_deliveries(
    axes: Axes, flows: Flows, i: int, depot: Floats, customers: Floats, size: float
) -> None:
    """A line to each of a depot's customers, bold if it is new, and a dot, hollow if it is cut."""
    look, served, moved = flows.looks[i], flows.shipments[i] != 0, flows.moved[i]
    cut, in_outage = flows.shortage > 0, flows.failed is not None
    # A depot that an outage leaves alone fades, so that the others stand out.
    strength = 0.35 if in_outage and flows.unchanged[i] else 1.0

    def lines(ends: Floats, width: float, alpha: float) -> None:
        if len(ends):  # All in one path, which keeps a large report small.
            path = np.stack(np.broadcast_arrays(depot, ends, np.nan), axis=1).reshape(-1, 2)
            axes.plot(*path.T, color=look.colour, lw=width, alpha=alpha, zorder=2)

    def dots(points: Floats, **style: Any) -> None:
        if len(points):
            axes.plot(*points.T, _MARKERS[look.marker], ms=size, alpha=strength, zorder=3, **style)

    lines(customers[served & ~moved], 0.13 * size, 0.45 if in_outage else 0.8)
    lines(customers[moved], 0.32 * size, 1.0)
    dots(customers[served & ~cut], mfc=look.colour, mec=INK, mew=0.07 * size)
    dots(customers[served & cut], mfc="white", mec=look.colour, mew=0.22 * size)


def draw_unserved(axes: Axes, flows: Flows, customers: Floats, size: float) -> None:
    axes.plot(*customers[flows.unserved].T, "x", color=BAD, ms=size, mew=size / 4, zorder=3)
