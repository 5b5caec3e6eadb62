"""Why a case has no plan at any budget, in a planner's words."""

from collections.abc import Callable, Iterator

import numpy as np

from xlrla.model.problem import Flags
from xlrla.model.wording import amount, counted, listing, with_unit
from xlrla.solver.instance import Network


def cause(network: Network, works_if_split: Callable[[], bool]) -> str:
    """The plainest cause that holds. `works_if_split`: is there a plan with multiple sourcing?"""
    causes = _Causes(network)
    for found in (causes.of_counts, causes.of_lanes, causes.of_lost_stock, causes.of_capacity):
        if sentence := next(found(), None):
            return sentence
    if network.single and works_if_split():
        return (
            "The depots have room for the total demand, but whole customers do not pack into "
            "them, in a normal round or in some outage: each customer has one depot at a time."
        )
    if network.expected and network.probability[network.allowed].sum() > 1:
        return "Any depots that would be enough have probabilities that add up to more than 1."
    if not network.is_open[network.allowed].all():
        return (
            "The depots have room for the total demand, but the open lanes do not let every "
            "customer be supplied, in a normal round or in some outage."
        )
    return "No choice of depots can both hold the demand and meet the minimums in every outage."


class _Causes:
    def __init__(self, network: Network) -> None:
        self.network, self.settings = network, network.problem.settings
        self.depots = np.array(network.problem.depots.ids)
        self.customers = np.array(network.problem.customers.ids)[network.served]

    def tons(self, steps: float) -> str:
        return with_unit(amount(steps * self.network.step), self.settings.amount_unit)

    def named(self, customers: Flags) -> str:
        return listing(self.customers[customers].tolist())

    def of_counts(self) -> Iterator[str]:
        network, least, most = self.network, self.settings.min_depots, self.settings.max_depots
        allowed, must = int(network.allowed.sum()), int(network.must.sum())
        if not allowed:
            yield "Every depot has the status cannot."
        if least is not None and least > allowed:
            yield f"min_depots is {least}, but only {counted(allowed, 'depot')} can be rented."
        if least is not None and most is not None and least > most:
            yield f"min_depots is {least}, but max_depots is only {most}."
        if most is not None and must > most:
            yield f"{counted(must, 'depot')} must be rented, but max_depots is {most}."
        if most == 0:
            yield "max_depots is 0."
        if network.most < 2 and network.total_minimum:
            yield "Only one depot can be rented, and when it fails nobody gets their minimum."

    def of_lanes(self) -> Iterator[str]:
        network = self.network
        is_open = network.is_open & network.allowed[:, None]
        lanes = is_open.sum(axis=0)
        if (lanes == 0).any():
            yield f"No depot that can be rented has an open lane to {self.named(lanes == 0)}."
        alone = (lanes == 1) & (network.minimum > 0)
        for j in np.flatnonzero(alone):
            depot = self.depots[is_open[:, j].argmax()]
            yield (
                f"Only {depot} has an open lane to {self.customers[j]}, so when {depot} fails, "
                f"{self.customers[j]} cannot get its minimum of {self.tons(network.minimum[j])}."
                + (f" Those with just one lane are {self.named(alone)}." if alone.sum() > 1 else "")
            )

    def of_lost_stock(self) -> Iterator[str]:
        network = self.network
        if network.reserve:
            return
        spare, reserve = network.useful_stock, "reserve_stock lets depots hold more than that."
        lost = "A depot holds only what it normally ships, and a failed depot's stock is lost."
        if spare == 0:
            yield (
                "Every minimum equals the regular demand, so no outage can be survived. "
                f"{lost} The setting {reserve}"
            )
        largest = int(network.demand.argmax())
        if network.single and spare < network.demand[largest] <= network.room.max():
            yield (
                f"When the depot of {self.customers[largest]} fails, at least "
                f"{self.tons(network.demand[largest])} is gone, but the minimums leave only "
                f"{self.tons(spare)} to spare. {lost} The setting {reserve}"
            )

    def of_capacity(self) -> Iterator[str]:
        network = self.network
        reach = np.where(network.is_open & network.allowed[:, None], network.room[:, None], 0)
        most = reach.max(axis=0) if network.single else reach.sum(axis=0)
        for j in np.flatnonzero(network.demand > most):
            holders = "no depot that reaches it holds" if network.single else "its depots hold no"
            yield (
                f"{self.customers[j]} needs {self.tons(network.demand[j])}, but {holders} more "
                f"than {self.tons(most[j])}."
            )
        order = np.lexsort((-network.room, ~network.must, ~network.allowed))[: network.most]
        room = network.room[order]
        depots = "The depots that can be rented"
        if network.most < network.allowed.sum():
            depots = f"With max_depots at {network.most}, the largest depots"
        elif (network.must == network.allowed).all():
            depots = "The rented depots"
        if (missing := network.total - room.sum()) > 0:
            yield (
                f"{depots} hold {self.tons(room.sum())}, but the demand is "
                f"{self.tons(network.total)}: {self.tons(missing)} of capacity is missing."
            )
        largest, others = self.depots[order[room.argmax()]], room.sum() - room.max()
        if others < network.total_minimum:
            yield (
                f"When {largest} fails, the other depots can hold at most {self.tons(others)}, but "
                f"the minimums add up to {self.tons(network.total_minimum)}: "
                f"{self.tons(network.total_minimum - others)} is missing."
            )
        usable = np.minimum(room, network.useful_stock).sum()
        if usable < network.total:
            yield (
                f"When a depot such as {largest} fails, its stock is lost, and the rest must still "
                f"meet minimums of {self.tons(network.total_minimum)}. So no depot may hold more "
                f"than {self.tons(network.useful_stock)}, and together they hold "
                f"{self.tons(network.total - usable)} too little."
            )
        fallback = np.sort(reach, axis=0)[:-1]
        most = fallback.max(axis=0, initial=0) if network.single else fallback.sum(axis=0)
        for j in np.flatnonzero(network.minimum > most):
            yield (
                f"When {self.depots[reach[:, j].argmax()]} fails, {self.customers[j]} can get at "
                f"most {self.tons(most[j])}, below its minimum of {self.tons(network.minimum[j])}."
            )
