"""Why a case has no plan, and what would give it one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from xlrla.model.problem import Problem


@dataclass(frozen=True)
class Remedy:
    """A change to the input, in words and as new values by id."""

    message: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    capacity: Mapping[str, float] = field(default_factory=dict)
    status: Mapping[str, str] = field(default_factory=dict)
    minimum_demand: Mapping[str, float] = field(default_factory=dict)
    opened_lanes: tuple[tuple[str, str], ...] = ()

    def apply(self, problem: Problem) -> Problem:
        """The problem with this change made. An opened lane has no cost or risk yet."""
        depots, customers = problem.depots, problem.customers
        is_open = problem.lanes.is_open.copy()
        for depot, customer in self.opened_lanes:
            is_open[depots.ids.index(depot), customers.ids.index(customer)] = True
        capacity = np.array(list(map(self.capacity.get, depots.ids, depots.capacity)))
        status = tuple(map(self.status.get, depots.ids, depots.status))
        minimum = list(map(self.minimum_demand.get, customers.ids, customers.minimum_demand))
        return replace(
            problem,
            depots=replace(depots, capacity=capacity, status=status),
            customers=replace(customers, minimum_demand=np.array(minimum)),
            lanes=replace(problem.lanes, is_open=is_open),
            settings=replace(problem.settings, **self.settings),
        )


@dataclass(frozen=True)
class Diagnosis:
    """The cause in a planner's words. Any one of the remedies is enough."""

    cause: str
    remedies: tuple[Remedy, ...] = ()

    def __str__(self) -> str:
        advice = " Or: ".join(remedy.message for remedy in self.remedies)
        return f"{self.cause} {advice}".rstrip()
