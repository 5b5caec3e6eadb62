"""Figures typed to forbid, such as a penalty of 1e12, that a plan pays all the same."""

from collections.abc import Iterator

import numpy as np

from xlrla.model.errors import Fault
from xlrla.model.evaluation import Evaluation, shortages
from xlrla.model.problem import Flags, Floats, Problem
from xlrla.model.wording import counted, listing, number

FAR_BEYOND = 1e4  # Times the next smaller figure of its kind.


def far_beyond(figures: Floats, others: Floats | None = None) -> Flags:
    """The figures above a ten-thousandfold jump, among themselves and `others` in their unit.

    A jump above only a few tiny figures does not count: the rest are then the ordinary ones.
    """
    sizes = np.concatenate([figures.ravel(), np.zeros(0) if others is None else others.ravel()])
    sizes = np.sort(sizes[sizes > 0])
    jumps = np.flatnonzero(sizes[1:] / FAR_BEYOND >= sizes[:-1])
    jumps = jumps[jumps + 1 >= len(sizes) / 4]
    return figures > sizes[jumps[0]] if len(jumps) else np.zeros(figures.shape, bool)


def outliers_paid(problem: Problem, evaluation: Evaluation) -> Iterator[Fault]:
    """A warning for each kind of such figure that the plan pays."""
    plan, depots, customers, lanes = (
        evaluation.plan,
        problem.depots,
        problem.customers,
        problem.lanes,
    )
    used = np.any([plan.normal, *plan.outages.values()], axis=0)
    for name, figures in (("cost", lanes.cost), ("risk", lanes.risk)):
        paid = [
            f"{depots.ids[i]} to {customers.ids[j]} ({number(figures[i, j])})"
            for i, j in np.argwhere(used & far_beyond(figures))
        ]
        if paid:
            yield Fault(
                f"The plan uses {counted(len(paid), 'lane')} whose {name} is far beyond the rest: "
                f"{listing(paid, 5)}. If such a figure means that there is no route, "
                "type x in its place."
            )

    cut = np.zeros(len(customers), bool)
    for shipments in plan.outages.values():
        cut |= shortages(problem, shipments) > 0
    never_rent = "If it means that the depot must not be rented, set its status to cannot."
    never_cut = "If it means that the customer must never be cut, make its minimum its demand."
    stocked, haul_of_all = plan.stock > 0, lanes.cost.mean(axis=0) * customers.demand.sum()
    kinds = [
        ("rental cost", depots, depots.rental_cost, haul_of_all[:1], plan.rented, never_rent),
        ("inventory cost", depots, depots.inventory_cost, lanes.cost, stocked, never_rent),
        ("inventory risk", depots, depots.inventory_risk, lanes.risk, stocked, never_rent),
        ("shortage penalty", customers, customers.shortage_penalty, lanes.cost, cut, never_cut),
        ("shortage risk", customers, customers.shortage_risk, lanes.risk, cut, never_cut),
    ]
    for name, sites, figures, others, pays, advice in kinds:
        paid = [
            f"{sites.ids[n]} ({number(figures[n])})"
            for n in np.flatnonzero(pays & far_beyond(figures, others))
        ]
        if paid:
            article = "an" if name[0] in "aeiou" else "a"
            yield Fault(
                f"The plan pays {article} {name} far beyond the other figures: "
                f"that of {listing(paid, 5)}. {advice}"
            )
