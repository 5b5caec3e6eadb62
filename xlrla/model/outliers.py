"""Figures typed to forbid, such as a penalty of 1e12, that a plan pays all the same."""

from collections.abc import Iterator

import numpy as np

from xlrla.model.errors import Fault
from xlrla.model.evaluation import Evaluation, shortages
from xlrla.model.problem import Flags, Floats, Problem
from xlrla.model.wording import counted, listing, number

FAR_BEYOND = 1e4  # Times the next smaller figure of its kind.

_MARKS = [*(10.0**digits - 1 for digits in range(3, 10)), 2**15 - 1, 2**16 - 1]
_NO_CHANCE = "That is only in an outage of probability 0, so the totals do not show it. "
_NEVER_RENT = "If it means that the depot must not be rented, set its status to cannot."
_NEVER_CUT = "If it means that the customer must never be cut, make its minimum its demand."


def far_beyond(figures: Floats, others: Floats | None = None) -> Flags:
    """The figures above a ten-thousandfold jump, among themselves and `others` in their unit.

    A jump above only a few tiny figures does not count: the rest are then the ordinary ones.
    """
    sizes = np.concatenate([figures.ravel(), np.zeros(0) if others is None else others.ravel()])
    sizes = np.sort(sizes[sizes > 0])
    jumps = np.flatnonzero(sizes[1:] / FAR_BEYOND >= sizes[:-1])
    jumps = jumps[jumps + 1 >= len(sizes) / 4]
    return figures > sizes[jumps[0]] if len(jumps) else np.zeros(figures.shape, bool)


def _no_route_marks(figures: Floats) -> Flags:
    """9999 and its like, which mean "no route" at a far smaller jump than other figures do."""
    is_mark = np.isin(figures, _MARKS)
    return is_mark & (figures > 10 * figures.max(initial=0, where=~is_mark))


def outliers(problem: Problem) -> dict[str, Flags]:
    """For each kind of figure, by its column's name, those that are far beyond the rest."""
    depots, customers, lanes = problem.depots, problem.customers, problem.lanes
    hauls = lanes.cost.min(axis=1, initial=np.inf, where=lanes.cost > 0) * customers.demand.sum()
    return {
        "cost": far_beyond(lanes.cost),
        "risk": far_beyond(lanes.risk),
        "rental_cost": far_beyond(depots.rental_cost, hauls[np.isfinite(hauls)]),
        "inventory_cost": far_beyond(depots.inventory_cost, lanes.cost),
        "inventory_risk": far_beyond(depots.inventory_risk, lanes.risk),
        "shortage_penalty": far_beyond(customers.shortage_penalty, lanes.cost),
        "shortage_risk": far_beyond(customers.shortage_risk, lanes.risk),
    }


def has_outliers(problem: Problem) -> bool:
    return any(flags.any() for flags in outliers(problem).values())


def outliers_paid(problem: Problem, evaluation: Evaluation) -> Iterator[Fault]:
    """A warning for each kind of such figure that the plan pays."""
    plan, depots, customers = evaluation.plan, problem.depots, problem.customers
    far = outliers(problem)
    used = plan.normal != 0
    cut = np.zeros(len(customers), bool)
    cut_at_a_cost = cut.copy()
    for outage, shipments in plan.outages.items():
        is_short = shortages(problem, shipments) > 0
        used |= shipments != 0
        cut |= is_short
        cut_at_a_cost |= is_short & (problem.outages.probability[outage] > 0)

    for name in ("cost", "risk"):
        figures = getattr(problem.lanes, name)
        paid = [
            f"{depots.ids[i]} to {customers.ids[j]} ({number(figures[i, j])})"
            for i, j in np.argwhere(used & (far[name] | _no_route_marks(figures)))
        ]
        if paid:
            yield Fault(
                f"The plan uses {counted(len(paid), 'lane')} whose {name} is far beyond the rest: "
                f"{listing(paid, 5)}. If such a figure means that there is no route, "
                "type x in its place."
            )

    for name, sites, pays, advice in (
        ("rental_cost", depots, plan.rented, _NEVER_RENT),
        ("inventory_cost", depots, plan.stock > 0, _NEVER_RENT),
        ("inventory_risk", depots, plan.stock > 0, _NEVER_RENT),
        ("shortage_penalty", customers, cut, _NEVER_CUT),
        ("shortage_risk", customers, cut, _NEVER_CUT),
    ):
        figures = getattr(sites, name)
        paid = [f"{sites.ids[n]} ({number(figures[n])})" for n in np.flatnonzero(pays & far[name])]
        if paid:
            is_free = pays is cut and not (cut_at_a_cost & far[name]).any()
            yield Fault(
                f"The plan pays the {name.replace('_', ' ')} of {listing(paid, 5)}, which is far "
                f"beyond the other figures. {_NO_CHANCE if is_free else ''}{advice}"
            )
