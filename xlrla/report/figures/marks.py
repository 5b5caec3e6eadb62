"""The symbols that the map and the diagram share, and that one legend explains."""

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
    usual = (0.15, 0.75) if flows.failed is None else (0.11, 0.45)
    for chosen, (width, alpha) in ((served & ~moved, usual), (moved, (0.3, 1.0))):
        # One path for all of the lines keeps a large report small.
        path = np.stack(np.broadcast_arrays(depot, customers[chosen], np.nan), axis=1)
        axes.plot(*path.reshape(-1, 2).T, color=look.colour, lw=width * size, alpha=alpha, zorder=2)
    cut, marker = flows.shortage > 0, _MARKERS[look.marker]
    for chosen, fill, edge, width in (
        (~cut, look.colour, INK, 0.07),
        (cut, "white", look.colour, 0.22),
    ):
        dots = customers[served & chosen].T
        axes.plot(*dots, marker, ms=size, mfc=fill, mec=edge, mew=width * size, zorder=3)


def draw_unserved(axes: Axes, flows: Flows, customers: Floats, size: float) -> None:
    axes.plot(*customers[flows.unserved].T, "x", color=BAD, ms=size, mew=size / 4, zorder=3)
