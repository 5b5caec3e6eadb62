"""What a job asks of a solver. The default and the printed model both answer it."""

import math
from dataclasses import dataclass
from typing import Protocol

from xlrla.model.evaluation import Evaluation


@dataclass(frozen=True, eq=False)
class Answer:
    """The best plan found, and a value that no plan beats. Proven with no plan: there is none."""

    best: Evaluation | None
    bound: float
    proven: bool


class Solver(Protocol):
    def least_cost(self, seconds: float = math.inf) -> Answer:
        """`seconds` is its share of the time, which it may overrun while it has no plan."""

    def affordable(self, budget: float) -> Answer:
        """Any plan within the budget, or else the cheapest."""

    def cheapest_plan(self) -> Answer:
        """The least cost, as the final answer."""

    def least_risk(self, budget: float | None) -> Answer: ...
