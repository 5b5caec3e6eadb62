"""The map. It shows the case's own sites and nothing else, so it needs no network."""

import numpy as np
from matplotlib.axes import Axes

from xlrla.model import wording
from xlrla.model.plan import Plan
from xlrla.model.problem import Flags, Floats, Problem, Sites
from xlrla.palette import BAD, INK, MUTED
from xlrla.report import text
from xlrla.report.figures import geography
from xlrla.report.figures.canvas import PAGE_WIDTH, drawing
from xlrla.report.figures.flows import MARKERS, Flows
from xlrla.report.figures.labels import Labeller
from xlrla.report.variables import Figure

_FEW_CUSTOMERS = 80  # Up to here the map is small and names its customers.
_MARGIN = 17.0
_PLATE = {"boxstyle": "round,pad=0.16", "facecolor": "white", "linewidth": 0, "alpha": 0.85}


def can_be_mapped(problem: Problem, plan: Plan) -> bool:
    """With every rented depot and most of the customers located."""
    depots, customers = _located(problem.depots), _located(problem.customers)
    return bool(depots[plan.rented].all() and customers.mean() > 0.5)


def draw_map(flows: Flows) -> Figure:
    depots, customers = flows.problem.depots, flows.problem.customers
    few = len(customers) <= _FEW_CUSTOMERS
    size = np.array([PAGE_WIDTH * 0.75, 255.0] if few else [PAGE_WIDTH, 400.0])
    sites = geography.kilometres(
        np.concatenate([depots.latitude, customers.latitude]),
        np.concatenate([depots.longitude, customers.longitude]),
    )
    points, scale = geography.fitted(sites, size, _MARGIN)
    at_depot, at_customer = points[: len(depots)], points[len(depots) :]
    with drawing(flows.title, *size) as canvas:
        axes = canvas.paper()
        labeller = Labeller(axes, size)
        labeller.avoid(at_depot[_located(depots)], 6)
        labeller.avoid(at_customer[_located(customers)], 2.5)
        _scale_and_north(axes, labeller, size, scale)
        for i in flows.working:
            _deliveries(axes, flows, i, at_depot[i], at_customer, 4.6 if few else 3.2)
        unserved = ~flows.shipments.any(axis=0) & (flows.shortage > 0)
        axes.plot(*at_customer[unserved].T, "x", color=BAD, ms=4, mew=1, zorder=3)
        for i in sorted(np.flatnonzero(_located(depots)), key=lambda i: not flows.plan.rented[i]):
            _depot(axes, labeller, flows, i, at_depot[i], few)
        for j in np.flatnonzero(_located(customers) & few):
            name = customers.ids[j]
            if text.width(name) < 7:
                labeller.place(name, at_customer[j], 2.7, 5.5, always=False, color=MUTED, zorder=4)
        svg = canvas.svg()
    note = "Lines join each customer to its depot. They are not the roads taken."
    if missing := int((~_located(customers)).sum()):
        note += f" Not shown, for lack of coordinates: {wording.counted(missing, 'customer')}."
    return Figure("small_map" if few else "map", flows.title, svg, note=note)


def _located(sites: Sites) -> Flags:
    return np.isfinite(sites.latitude) & np.isfinite(sites.longitude)


def _deliveries(
    axes: Axes, flows: Flows, i: int, depot: Floats, customers: Floats, dot: float
) -> None:
    look, served, moved = flows.looks[i], flows.shipments[i] > 0, flows.moved[i]
    usual_line = (0.7, 0.75) if flows.failed is None else (0.5, 0.45)
    for chosen, (width, alpha) in ((served & ~moved, usual_line), (moved, (1.4, 1.0))):
        # One path for all of a depot's lines keeps a large report small.
        ends = customers[chosen]
        path = np.stack(np.broadcast_arrays(depot, ends, np.nan), axis=1).reshape(-1, 2)
        axes.plot(*path.T, color=look.colour, lw=width, alpha=alpha, zorder=2)
    cut = flows.shortage > 0
    style = {"marker": MARKERS[look.marker], "ms": dot, "ls": "", "zorder": 3}
    axes.plot(*customers[served & ~cut].T, mfc=look.colour, mec=INK, mew=0.3, **style)
    axes.plot(*customers[served & cut].T, mfc="white", mec=look.colour, mew=1.0, **style)


def _depot(axes: Axes, labeller: Labeller, flows: Flows, i: int, point: Floats, few: bool) -> None:
    look, name = flows.looks[i], text.shortened(flows.problem.depots.ids[i], 10)
    if not flows.plan.rented[i]:
        axes.plot(*point, "h", ms=8, mfc="white", mec=MUTED, mew=0.7, zorder=3)
        labeller.place(name, point, 6.2, 6.5, always=few, color=MUTED, style="italic", zorder=4)
        return
    marker, colour = MARKERS[look.marker], INK
    if i == flows.failed:
        axes.plot(*point, "X", ms=15, mfc=BAD, mec="white", mew=1, zorder=6)
        name, colour = f"{name} (out)", BAD
    else:
        axes.plot(*point, marker, ms=11, mfc="white", mec="white", mew=3, zorder=5)
        axes.plot(*point, marker, ms=11, mfc=look.colour, mec=INK, mew=0.8, zorder=5)
    labeller.place(
        name, point, 9, 8.5, always=True, color=colour, weight="bold", bbox=_PLATE, zorder=7
    )


def _scale_and_north(axes: Axes, labeller: Labeller, size: Floats, scale: float) -> None:
    length = geography.round_length(size[0] / 5 / scale)
    left, right = 10, 10 + length * scale
    axes.plot([left, left, right, right], [11, 7, 7, 11], color=INK, lw=0.8)
    axes.text(right + 4, 6.5, f"{wording.amount(length)} km", size=7)
    labeller.avoid(np.array([0, 0]), np.array([right + 40, 14]))
    top = size[1] - 17
    axes.fill([13, 16.5, 13, 9.5], [top, top - 11, top - 8, top - 11], color=MUTED, lw=0)
    axes.text(13, top + 3, "N", size=7, ha="center", color=MUTED)
    labeller.avoid(np.array([13, top]), np.array([6, 12]))
