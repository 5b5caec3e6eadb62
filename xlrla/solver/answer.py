"""What a job or a study asks of a solver. The search and the one MIP both answer it."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Protocol

from xlrla.model.evaluation import Evaluation
from xlrla.model.plan import Draft
from xlrla.solver.instance import DepotSet


@dataclass(frozen=True, eq=False)
class Answer:
    """The best plan found, and a value that no plan beats. Proven with no plan: there is none."""

    best: Evaluation | None
    bound: float
    proven: bool
    paused: bool = False  # Its share of the work ran out, and asking again would go on.


class Solver(Protocol):
    """`work` is a share of the job, in seconds on a typical computer (see `Clock.work`)."""

    excluded: Collection[DepotSet]  # Sets that the next answers must not rent.

    def least_cost(self, work: float = math.inf) -> Answer:
        """It may overrun its share while it has no plan."""

    def affordable(self, budget: float) -> Answer:
        """Any plan within the budget, or else the cheapest."""

    def cheapest_plan(self) -> Answer:
        """The least cost, as the final answer."""

    def least_risk(self, budget: float | None, work: float = math.inf) -> Answer: ...

    def least_cost_of(self, depots: DepotSet) -> Answer: ...

    def completed(self, draft: Draft, budget: float | None) -> Answer:
        """The plan of least risk with the draft's depots, and its stock and normal round if any."""
