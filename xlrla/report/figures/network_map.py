"""The map: sites and deliveries over coasts and borders. It needs no network and no map file."""

import numpy as np
from matplotlib.axes import Axes

from xlrla import coasts
from xlrla.model import wording
from xlrla.model.plan import Plan
from xlrla.model.problem import Depots, Flags, Floats, Problem, Sites
from xlrla.model.projection import Projection, coordinates, scale_bar_length
from xlrla.model.viewport import Viewport
from xlrla.palette import BAD, INK, MUTED
from xlrla.report import text
from xlrla.report.figures import marks
from xlrla.report.figures.canvas import PAGE_WIDTH, drawing
from xlrla.report.figures.coasts import draw_coasts
from xlrla.report.figures.flows import Flows
from xlrla.report.figures.labels import Labeller
from xlrla.report.figures.routes import draw_routes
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
    small = (PAGE_WIDTH * 0.75, 255.0 if flows.down else 295.0)
    view = _viewport(flows, small if few else (PAGE_WIDTH, 380.0))
    at_depot, at_customer = view.points(coordinates(depots)), view.points(coordinates(customers))
    routed = bool(_routes(flows.problem, flows.shipments != 0))
    dot = 4.6 if few else 3.2
    with drawing(flows.title, *view.size) as canvas:
        axes = canvas.paper()
        has_coasts = draw_coasts(axes, view)
        labeller = Labeller(axes, np.array(view.size))
        labeller.avoid(at_depot[_located(depots)], 6)
        labeller.avoid(at_customer[_located(customers)], 2.5)
        _scale_and_north(axes, labeller, view)
        for i in flows.working:
            lines = _lines(flows, i, view)
            if routed:
                draw_routes(axes, flows, i, lines)
            else:
                marks.draw_spokes(axes, flows, i, at_depot[i], at_customer, dot)
            marks.draw_customers(axes, flows, i, at_customer, dot)
            if few:
                labeller.avoid_lines(lines.values())
        marks.draw_unserved(axes, flows, at_customer, dot)
        _depots(axes, labeller, flows, at_depot, few)
        for j in np.flatnonzero(_located(customers) & few):
            name = text.shortened(customers.ids[j], 8)
            labeller.place(name, at_customer[j], 2.7, 5.5, always=False, color=MUTED)
        svg = canvas.svg()
    return Figure("small_map" if few else "map", flows.title, svg, note=_note(flows, has_coasts))


def _located(sites: Sites) -> Flags:
    return np.isfinite(sites.latitude) & np.isfinite(sites.longitude)


def _routes(problem: Problem, lanes: Flags) -> list[Floats]:
    """The routes of those of these lanes that have one."""
    routes = problem.lanes.routes
    return [routes[i, j] for i, j in np.argwhere(lanes).tolist() if (i, j) in routes]


def _viewport(flows: Flows, size: tuple[float, float]) -> Viewport:
    """It takes in the normal routes too, so that most of a plan's maps show the same area."""
    problem, used = flows.problem, (flows.shipments != 0) | (flows.plan.normal != 0)
    places = [coordinates(problem.depots), coordinates(problem.customers), *_routes(problem, used)]
    return Viewport.around(Projection.of(problem), np.vstack(places), size, _MARGIN)


def _lines(flows: Flows, i: int, view: Viewport) -> dict[int, Floats]:
    """By customer, the canvas points of a depot's deliveries: straight where there is no route."""
    problem = flows.problem
    depot, customers = coordinates(problem.depots)[i], coordinates(problem.customers)
    lines = {
        j: problem.lanes.routes.get((i, j), np.array([depot, customers[j]]))
        for j in np.flatnonzero(flows.shipments[i]).tolist()
    }
    return {j: view.points(line) for j, line in lines.items() if np.isfinite(line).all()}


def _note(flows: Flows, has_coasts: bool) -> str:
    problem, used = flows.problem, flows.shipments != 0
    if routes := _routes(problem, used):
        sentences = ["Lines follow the routes, and are wider where more is carried."]
        if flows.down:
            sentences.append("New deliveries are in full colour.")
        if len(routes) < used.sum():
            sentences.append("A lane with no route is drawn straight.")
        if credit := problem.settings.map_credit:
            sentences.append(credit.removesuffix(".") + ".")
    else:
        sentences = ["Lines join each customer to its depot. They are not the roads taken."]
    if has_coasts:
        sentences.append(coasts.CREDIT)
    if missing := int((~_located(problem.customers)).sum()):
        sentences.append(
            f"Not shown, for lack of coordinates: {wording.counted(missing, 'customer')}."
        )
    return " ".join(sentences)


def _depots(axes: Axes, labeller: Labeller, flows: Flows, points: Floats, few: bool) -> None:
    depots, rented = flows.problem.depots, flows.plan.rented
    for i in np.flatnonzero(rented).tolist():
        marks.draw_depot(axes, flows, i, points[i])
        name = text.shortened(depots.ids[i], 10)
        name, colour = (f"{name} (out)", BAD) if i in flows.down else (name, INK)
        labeller.place(
            name, points[i], 9, 8.5, always=True, color=colour, weight="bold", bbox=_PLATE
        )
    others = _not_rented(depots, rented, points)
    axes.plot(*points[list(others)].T, "h", ms=8, mfc="white", mec=MUTED, mew=0.7, zorder=3)
    for i, name in others.items():
        name = text.shortened(name, 10)
        labeller.place(name, points[i], 6.2, 6.5, always=few, color=MUTED, style="italic")


def _not_rented(depots: Depots, rented: Flags, points: Floats) -> dict[int, str]:
    """Names by depot. Options on one spot show once, and not at all if one of them is rented."""
    names = {i: depots.ids[i] for i in np.flatnonzero(_located(depots) & ~rented).tolist()}
    for site, options in depots.options.items():
        shown: list[int] = []
        for i in sorted(options, key=lambda i: not rented[i]):
            twin = next((k for k in shown if np.hypot(*(points[k] - points[i])) < 4), None)
            if twin is None:
                shown.append(i)
            elif names.pop(i, None) and twin in names:
                names[twin] = site
    return names


def _scale_and_north(axes: Axes, labeller: Labeller, view: Viewport) -> None:
    width, height = view.size
    length = scale_bar_length(width / 5 / view.scale)
    left, right = 10, 10 + length * view.scale
    axes.plot([left, left, right, right], [11, 7, 7, 11], color=INK, lw=0.8)
    axes.text(right + 4, 6.5, f"{wording.amount(length)} km", size=7)
    labeller.avoid(np.array([0, 0]), np.array([right + 40, 14]))
    top = height - 17
    axes.fill([13, 16.5, 13, 9.5], [top, top - 11, top - 8, top - 11], color=MUTED, lw=0)
    axes.text(13, top + 3, "N", size=7, ha="center", color=MUTED)
    labeller.avoid(np.array([13, top]), np.array([6, 12]))
