"""Every rule that a plan must keep. Numbers in brackets are the paper's equations."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlrla.model.plan import Plan
from xlrla.model.problem import Flags, Floats, Problem
from xlrla.model.steps import is_multiple
from xlrla.model.wording import listing, number

# Forgives the noise of adding up floats, and nothing that money could express.
BUDGET_TOLERANCE = 1e-11
NOISE = 1e-4  # In steps.


@dataclass(frozen=True)
class Breach:
    """A broken rule: its short name, and a sentence that says who breaks it and by how much."""

    rule: str
    message: str


def breaches(problem: Problem, plan: Plan, cost: float, budget: float | None) -> Iterator[Breach]:
    rules = _Rules(problem, plan)
    yield from rules.of_renting()
    yield from rules.of_stock()
    yield from rules.of_normal_round()
    for outage in sorted({*problem.outages.hitting(plan.rented), *plan.outages}):
        yield from rules.of_outage(outage)
    if budget is not None and cost > budget * (1 + BUDGET_TOLERANCE):  # (2)
        yield Breach(
            "budget", f"The cost of {number(cost)} is over the budget of {number(budget)}."
        )


def needless_moves(problem: Problem, normal: Floats, shipments: Floats, down: Flags) -> Flags:
    """The customers that get more from other depots than the failed ones normally bring them.

    With one depot each, those are the customers who are moved although their own depot works.
    """
    moved = np.maximum(shipments - normal, 0).sum(axis=0)
    return moved > normal[down].sum(axis=0) + problem.step * NOISE


class _Rules:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan, self.settings = problem, plan, problem.settings
        self.depots, self.customers = problem.depots, problem.customers
        self.noise = problem.step * NOISE
        self.tons = problem.settings.amount_text

    def of_renting(self) -> Iterator[Breach]:
        rented, ids, settings = self.plan.rented, self.depots.ids, self.settings
        for i in np.flatnonzero(self.depots.having("must") & ~rented):
            yield Breach("status", f"{ids[i]} must be rented, and is not.")
        for i in np.flatnonzero(self.depots.having("cannot") & rented):
            yield Breach("status", f"{ids[i]} cannot be rented, and is.")
        count = int(rented.sum())
        if settings.min_depots is not None and count < settings.min_depots:
            yield Breach("min_depots", f"{count} rented, but min_depots is {settings.min_depots}.")
        if settings.max_depots is not None and count > settings.max_depots:
            yield Breach("max_depots", f"{count} rented, but max_depots is {settings.max_depots}.")
        for site, options in self.depots.options.items():
            if rented[options].sum() > 1:
                taken = listing(ids[i] for i in options if rented[i])
                yield Breach("option", f"{taken} are rented, but {site} can have only one option.")
        outages = self.problem.outages
        if outages.probability[outages.hitting(rented)].sum() > 1 + 1e-12:
            yield Breach("probability", "The rented depots' probabilities add up to more than 1.")

    def of_stock(self) -> Iterator[Breach]:
        stock, rented, capacity = self.plan.stock, self.plan.rented, self.depots.capacity
        load = self.plan.normal.sum(axis=1)
        for i, depot in enumerate(self.depots.ids):
            holds = f"{depot} holds {self.tons(stock[i])}"
            if not rented[i] and stock[i] > self.noise:  # (4)
                yield Breach("rented", f"{holds}, but is not rented.")
            if stock[i] > capacity[i] + self.noise:  # (4)
                yield Breach("capacity", f"{holds}, over its capacity of {self.tons(capacity[i])}.")
            if not is_multiple(stock[i], self.problem.step):  # (14)
                yield Breach("step", f"{holds}, no multiple of {self.tons(self.problem.step)}.")
            spare = stock[i] - load[i]
            if spare < -self.noise or (spare > self.noise and not self.settings.reserve_stock):
                # (3), (12)
                yield Breach("stock", f"{holds}, but normally ships {self.tons(load[i])}.")

    def of_normal_round(self) -> Iterator[Breach]:
        when, demand = "In a normal round", self.customers.demand
        yield from self.of_shipments(self.plan.normal, when, in_outage=False)
        received = self.plan.normal.sum(axis=0)
        for j in np.flatnonzero(np.abs(received - demand) > self.noise):  # (9)
            yield self.misdelivery("demand", when, j, received, "not its demand", demand)

    def of_outage(self, outage: int) -> Iterator[Breach]:
        name, shipments = self.problem.outages.ids[outage], self.plan.outages.get(outage)
        down, own = self.problem.outages.takes_out[outage], outage < len(self.depots)
        if shipments is None:
            which = f"of {name}" if own else name
            yield Breach("contingency", f"There is no plan for the outage {which}.")
            return
        if not (down & self.plan.rented).any():  # (6)
            fault = "is not rented" if own else "takes out no rented depot"
            yield Breach("contingency", f"{name} has an outage plan, but {fault}.")
            return
        when = f"When {name} fails" if own else f"In the outage {name}"
        yield from self.of_shipments(shipments, when, in_outage=True)
        if self.settings.keep_customers:
            for j in np.flatnonzero(
                needless_moves(self.problem, self.plan.normal, shipments, down)
            ):
                moved = f"{self.customers.ids[j]} is moved away from a depot that works"
                yield Breach("keep_customers", f"{when}, {moved}.")
        received = shipments.sum(axis=0)
        minimum, demand = self.customers.minimum_demand, self.customers.demand
        for j in np.flatnonzero(received < minimum - self.noise):  # (10)
            yield self.misdelivery("minimum", when, j, received, "below its minimum", minimum)
        for j in np.flatnonzero(received > demand + self.noise):  # (11)
            yield self.misdelivery("demand", when, j, received, "above its demand", demand)
        yield from self.of_survivors(down, shipments.sum(axis=1), when)

    def of_survivors(self, down: Flags, shipped: Floats, when: str) -> Iterator[Breach]:
        ids, stock, survives = self.depots.ids, self.plan.stock, ~down
        for i in np.flatnonzero(down & (shipped > self.noise)):  # (8)
            who = "it" if when == f"When {ids[i]} fails" else ids[i]
            yield Breach("failed_depot", f"{when}, {who} still ships {self.tons(shipped[i])}.")
        for i in np.flatnonzero(survives & (shipped > stock + self.noise)):  # (12)
            yield Breach(
                "stock",
                f"{when}, {ids[i]} ships {self.tons(shipped[i])}, "
                f"but holds only {self.tons(stock[i])}.",
            )
        due = min(stock[survives].sum(), self.customers.demand.sum())
        if shipped[survives].sum() < due - self.noise:  # (13)
            yield Breach(
                "ship_all",
                f"{when}, the other depots ship {self.tons(shipped[survives].sum())}, "
                f"but must ship {self.tons(due)}.",
            )

    def of_shipments(self, shipments: Floats, when: str, *, in_outage: bool) -> Iterator[Breach]:
        depots, customers = self.depots.ids, self.customers.ids
        used = shipments != 0
        for i, j in np.argwhere(used & ~self.problem.lanes.is_open):
            yield Breach("lane", f"{when}, {depots[i]} supplies {customers[j]} by a closed lane.")
        if (distance := self.problem.lanes.distance) is not None:
            limits = self.problem.distance_limits(in_outage=in_outage)
            for i, j in np.argwhere(used & ~self.problem.within_reach(in_outage=in_outage)):
                yield Breach(
                    "distance",
                    f"{when}, {depots[i]} supplies {customers[j]} over a distance of "
                    f"{number(distance[i, j])}, but the limit is {number(limits[j])}.",
                )
        amounts = shipments[used]
        for i, j in np.argwhere(used)[(amounts < 0) | ~is_multiple(amounts, self.problem.step)]:
            yield Breach(  # (14)
                "step",
                f"{when}, {depots[i]} sends {customers[j]} {self.tons(shipments[i, j])}, "
                f"which is no positive multiple of {self.tons(self.problem.step)}.",
            )
        if self.settings.sourcing == "single":
            for j in np.flatnonzero(used.sum(axis=0) > 1):  # (5)
                suppliers = listing(depots[i] for i in np.flatnonzero(used[:, j]))
                yield Breach("sourcing", f"{when}, {customers[j]} has several depots: {suppliers}.")

    def misdelivery(
        self, rule: str, when: str, j: np.integer, received: Floats, relation: str, due: Floats
    ) -> Breach:
        gets = f"{self.customers.ids[j]} gets {self.tons(received[j])}"
        return Breach(rule, f"{when}, {gets}, {relation} of {self.tons(due[j])}.")
