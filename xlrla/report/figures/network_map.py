"""The map. It shows the case's own sites and nothing else, so it needs no network."""

import numpy as np
from matplotlib.axes import Axes

from xlrla.model import wording
from xlrla.model.plan import Plan
from xlrla.model.problem import Flags, Floats, Problem, Sites
from xlrla.palette import BAD, INK, MUTED
from xlrla.report import text
from xlrla.report.figures import geography, marks
from xlrla.report.figures.canvas import PAGE_WIDTH, drawing
from xlrla.report.figures.flows import Flows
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
    small = [PAGE_WIDTH * 0.75, 295.0 if flows.failed is None else 255.0]
    size = np.array(small if few else [PAGE_WIDTH, 380.0])
    sites = geography.kilometres(
        np.concatenate([depots.latitude, customers.latitude]),
        np.concatenate([depots.longitude, customers.longitude]),
    )
    points, scale = geography.fitted(sites, size, _MARGIN)
    at_depot, at_customer = points[: len(depots)], points[len(depots) :]
    dot = 4.6 if few else 3.2
    with drawing(flows.title, *size) as canvas:
        axes = canvas.paper()
        labeller = Labeller(axes, size)
        labeller.avoid(at_depot[_located(depots)], 6)
        labeller.avoid(at_customer[_located(customers)], 2.5)
        _scale_and_north(axes, labeller, size, scale)
        for i in flows.working:
            marks.draw_deliveries(axes, flows, i, at_depot[i], at_customer, dot)
            if few:
                labeller.shun_lines(at_depot[i], at_customer[flows.shipments[i] != 0])
        marks.draw_unserved(axes, flows, at_customer, dot)
        _depots(axes, labeller, flows, at_depot, few)
        for j in np.flatnonzero(_located(customers) & few):
            name = text.shortened(customers.ids[j], 8)
            labeller.place(name, at_customer[j], 2.7, 5.5, always=False, color=MUTED)
        svg = canvas.svg()
    note = "Lines join each customer to its depot. They are not the roads taken."
    if missing := int((~_located(customers)).sum()):
        note += f" Not shown, for lack of coordinates: {wording.counted(missing, 'customer')}."
    return Figure("small_map" if few else "map", flows.title, svg, note=note)


def _located(sites: Sites) -> Flags:
    return np.isfinite(sites.latitude) & np.isfinite(sites.longitude)


def _depots(axes: Axes, labeller: Labeller, flows: Flows, points: Floats, few: bool) -> None:
    depots, rented = flows.problem.depots, flows.plan.rented
    names = [text.shortened(depot, 10) for depot in depots.ids]
    for i in np.flatnonzero(rented).tolist():
        marks.draw_depot(axes, flows, i, points[i])
        name, colour = (f"{names[i]} (out)", BAD) if i == flows.failed else (names[i], INK)
        labeller.place(
            name, points[i], 9, 8.5, always=True, color=colour, weight="bold", bbox=_PLATE
        )
    axes.plot(*points[~rented].T, "h", ms=8, mfc="white", mec=MUTED, mew=0.7, zorder=3)
    for i in np.flatnonzero(_located(depots) & ~rented).tolist():
        labeller.place(names[i], points[i], 6.2, 6.5, always=few, color=MUTED, style="italic")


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
