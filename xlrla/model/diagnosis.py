"""Why a case has no plan, and what would give it one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np

from xlrla.model.outages import Outages
from xlrla.model.problem import Customers, Depots, Lanes, Problem


@dataclass(frozen=True)
class Remedy:
    """A change to the input, in words and as new values by id."""

    message: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    capacity: Mapping[str, float] = field(default_factory=dict)
    status: Mapping[str, str] = field(default_factory=dict)
    minimum_demand: Mapping[str, float] = field(default_factory=dict)
    opened_lanes: tuple[tuple[str, str], ...] = ()
    distance_limits: Mapping[tuple[str, str], float] = field(default_factory=dict)  # Name, customer
    own_site: tuple[str, ...] = ()  # Depots that are no longer options of a site.
    spared: tuple[tuple[str, str], ...] = ()  # Shared outages, and a depot that each now spares.

    def apply(self, problem: Problem) -> Problem:
        """The problem with this change made. An opened lane has no cost, risk or length yet."""
        return replace(
            problem,
            depots=self._depots(problem.depots),
            customers=self._customers(problem.customers),
            lanes=self._lanes(problem),
            shared_outages=self._shared_outages(problem),
            settings=replace(problem.settings, **self.settings),
        )

    def _depots(self, depots: Depots) -> Depots:
        no_site = dict.fromkeys(self.own_site, "")
        return replace(
            depots,
            capacity=np.array(list(map(self.capacity.get, depots.ids, depots.capacity))),
            status=tuple(map(self.status.get, depots.ids, depots.status)),
            option_of=tuple(map(no_site.get, depots.ids, depots.option_of)),
        )

    def _customers(self, customers: Customers) -> Customers:
        minimum = list(map(self.minimum_demand.get, customers.ids, customers.minimum_demand))
        changed = replace(
            customers,
            minimum_demand=np.array(minimum),
            max_distance=customers.max_distance.copy(),
            max_outage_distance=customers.max_outage_distance.copy(),
        )
        for (name, customer), limit in self.distance_limits.items():
            getattr(changed, name)[customers.ids.index(customer)] = limit
        return changed

    def _lanes(self, problem: Problem) -> Lanes:
        lanes, opened = problem.lanes, np.zeros_like(problem.lanes.is_open)
        row, column = (
            {own: at for at, own in enumerate(sites.ids)}
            for sites in (problem.depots, problem.customers)
        )
        for depot, customer in self.opened_lanes:
            opened[row[depot], column[customer]] = True
        distance = None if lanes.distance is None else np.where(opened, 0.0, lanes.distance)
        return replace(lanes, is_open=lanes.is_open | opened, distance=distance)

    def _shared_outages(self, problem: Problem) -> Outages:
        shared = problem.shared_outages
        if not self.spared:
            return shared
        takes_out = shared.takes_out.copy()
        for event, depot in self.spared:
            takes_out[shared.ids.index(event), problem.depots.ids.index(depot)] = False
        kept = takes_out.sum(axis=1) > 0
        return Outages(
            ids=tuple(compress(shared.ids, kept)),
            probability=shared.probability[kept],
            takes_out=takes_out[kept],
        )


@dataclass(frozen=True)
class Diagnosis:
    """The cause in a planner's words. Any one of the remedies is enough."""

    cause: str
    remedies: tuple[Remedy, ...] = ()

    def __str__(self) -> str:
        advice = " Or: ".join(remedy.message for remedy in self.remedies)
        return f"{self.cause} {advice}".rstrip()
