"""Without coordinates: a bar for each depot, divided among the customers that it supplies."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from xlrla.model.problem import Flags, Floats
from xlrla.model.steps import tidy
from xlrla.model.wording import with_unit
from xlrla.palette import BAD, BAD_TINT, INK, MUTED, TINT
from xlrla.report import text
from xlrla.report.figures.canvas import PAGE_WIDTH, TYPE_SIZE, drawing
from xlrla.report.figures.flows import MARKERS, Flows
from xlrla.report.variables import Figure

_SHORT = "Not delivered"
_NAME_SIZE = 6.0
_MOST_NAMED = 400  # With more customers, few blocks are wide enough for a name.


def draw_diagram(flows: Flows) -> Figure:
    problem, stock = flows.problem, flows.plan.stock
    names = [text.wrapped(problem.depots.ids[i], 14) for i in flows.working]
    rows = len(names) + bool(flows.shortage.any())
    pitch = float(np.clip(330 / max(rows, 1), 18, 31))
    loads = tidy([*flows.shipments[flows.working].sum(axis=1), flows.shortage.sum()])
    totals = [with_unit(text.amount(load), problem.settings.amount_unit) for load in loads]
    totals = [text.shortened(total, 14) for total in totals]
    left = 24 + TYPE_SIZE * 1.1 * text.widest("\n".join([*names, _SHORT]).splitlines())
    room = PAGE_WIDTH - left - 8 - TYPE_SIZE * text.widest(totals)
    scale = room / (max(stock.max(), loads.max()) or 1)
    with drawing(flows.title, PAGE_WIDTH, pitch * max(rows, 1)) as canvas:
        axes = canvas.paper()
        bar = _Bars(axes, problem.customers.ids, left, scale, pitch - 5)
        middles = pitch * (rows - 0.5 - np.arange(rows))
        for i, name, total, y in zip(flows.working, names, totals, middles, strict=False):
            look, shipped = flows.looks[i], flows.shipments[i]
            axes.plot(7, y, MARKERS[look.marker], ms=8, mfc=look.colour, mec=INK, mew=0.5)
            axes.text(17, y, name, va="center", weight="bold", linespacing=1.05)
            strong = flows.moved[i] | (flows.failed is None)
            bar.draw(y, shipped, strong, look.colour, max(stock[i], shipped.sum()), total)
        if flows.shortage.any():
            axes.text(17, middles[-1], _SHORT, va="center", weight="bold", color=BAD)
            bar.draw(
                middles[-1], flows.shortage, flows.shortage > 0, BAD_TINT, loads[-1], totals[-1]
            )
        svg = canvas.svg()
    note = "Each block is one customer, as wide as its amount."
    if flows.failed is not None:
        note += " Solid blocks are customers taken over; pale ones stay with their usual depot."
    if (stock[flows.working] > loads[:-1]).any():
        note += " The empty end of a bar is stock that stays in the depot."
    return Figure("diagram", flows.title, svg, note=note)


class _Bars:
    def __init__(
        self, axes: Axes, customers: tuple[str, ...], left: float, scale: float, height: float
    ) -> None:
        self.axes, self.customers = axes, customers
        self.left, self.scale, self.height = left, scale, height

    def draw(
        self, y: float, amounts: Floats, strong: Flags, colour: str, whole: float, total: str
    ) -> None:
        order = sorted(np.flatnonzero(amounts > 0), key=lambda j: strong[j])
        edges = self.left + self.scale * np.concatenate([[0], np.cumsum(amounts[order])])
        end = self.left + self.scale * whole
        solid = np.array(to_rgb(colour))
        fills = [solid if strong[j] else 1 - (1 - solid) * 0.25 for j in order]
        boxes = [self._box(start, stop, y) for start, stop in zip(edges, edges[1:], strict=False)]
        outline = BAD if colour == BAD_TINT else "white"
        self.axes.fill(
            *zip(*self._box(edges[-1], end, y), strict=True),
            fc=TINT,
            ec=MUTED,
            lw=0.4 * (end > edges[-1] + 1e-6),
        )
        self.axes.add_collection(PolyCollection(boxes, fc=fills, ec=outline, lw=0.5), autolim=False)
        self.axes.text(end + 5, y, total, va="center_baseline")
        if len(self.customers) <= _MOST_NAMED:
            for j, start, stop, fill in zip(order, edges, edges[1:], fills, strict=False):
                self._name(self.customers[j], start, stop, y, fill)

    def _box(self, start: float, stop: float, y: float) -> list[tuple[float, float]]:
        low, high = y - self.height / 2, y + self.height / 2
        return [(start, low), (stop, low), (stop, high), (start, high)]

    def _name(self, name: str, start: float, stop: float, y: float, fill: Floats) -> None:
        """Across the block if it fits, or else upright, or else not at all."""
        length = text.width(name) * _NAME_SIZE + 1
        across = length < stop - start
        if across or (length < self.height and stop - start > _NAME_SIZE):
            self.axes.text(
                (start + stop) / 2,
                y,
                text.shortened(name, length),
                size=_NAME_SIZE,
                color="white" if fill @ (0.3, 0.59, 0.11) < 0.5 else INK,
                ha="center",
                va="center_baseline",
                rotation=0 if across else 90,
                rotation_mode="anchor",
            )
