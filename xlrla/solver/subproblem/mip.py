"""The whole-number model of a fixed set, over only the choices that are still open."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Expr, Variable

from xlrla.model.problem import Floats
from xlrla.solver import scip
from xlrla.solver.clock import Clock
from xlrla.solver.instance import Goal
from xlrla.solver.subproblem.data import NO_FAILURE, Choices, FixedSet, Terms

# These models are small and nearly solved by their LP, so SCIP's costlier tools do not pay.
PARAMS = {
    "misc/usesymmetry": 0,
    "presolving/maxrestarts": 0,
    "separating/maxroundsroot": 12,
    "separating/maxrounds": 0,
}


class Wholeness(Enum):
    """What is kept whole. The stock and the normal round's choice of depots always are."""

    NORMAL_ROUND = auto()  # Outages may split customers and steps.
    CUSTOMERS = auto()  # Steps may be split.
    STEPS = auto()  # The true model.


@dataclass(frozen=True, eq=False)
class Solution:
    stock: Floats
    shipments: Floats

    @property
    def is_whole(self) -> bool:
        return bool((self.shipments == np.round(self.shipments)).all())

    def roundings(self) -> Choices:
        """The whole shipments around these. With this stock, one of them keeps the limit too."""
        received = self.shipments.sum(axis=1).round(4)
        return Choices(self.shipments > 0, np.floor(received), np.ceil(received))


@dataclass(frozen=True, eq=False)
class Outcome:
    """No plan among the choices scores below `bound`."""

    bound: float
    solution: Solution | None = None
    finished: bool = False


class FixedModel:
    def __init__(
        self,
        fixed: FixedSet,
        choices: Choices,
        goal: Goal,
        clock: Clock,
        wholeness: Wholeness = Wholeness.STEPS,
        objective: Terms | None = None,
    ) -> None:
        self.fixed, self.choices, self.goal, self.clock = fixed, choices, goal, clock
        self.model = model = scip.new_model(fixed.network)
        self.objective = objective or fixed.terms(goal.objective)
        # Shipments are `settled`, plus so many steps on a lane for each unit of a variable.
        self.settled = np.zeros(choices.lanes.shape)
        self.variables: list[Variable] = []
        self.lanes: list[tuple[int, int, int]] = []
        self.steps: list[float] = []
        self.stock = [
            model.addVar(vtype="I", lb=low, ub=high, obj=value)
            for low, high, value in zip(*fixed.stock_range, self.objective.stock, strict=True)
        ]
        for variable in self.stock:
            model.chgVarBranchPriority(variable, 2)
        self.amount_kind = "I" if wholeness is Wholeness.STEPS else "C"
        for scenario, failed in enumerate(fixed.failed):
            loose = wholeness is Wholeness.NORMAL_ROUND and failed != NO_FAILURE
            self._add_customers(scenario, may_split=loose or not fixed.network.single)
        self._add_depots()
        if goal.limited:
            self.add_limit(fixed.terms(goal.limited), goal.allowance)
        model.addObjoffset(self.objective.constant + (self.objective.lanes * self.settled).sum())

    def add_limit(self, terms: Terms, most: float) -> None:
        varying, constant = self._expression(terms)
        self.model.addCons(varying <= most - constant)

    def add_floors(self, floors: list[Terms]) -> None:
        """Raise the objective to the highest of these, wherever that is higher."""
        excess = self.model.addVar(obj=1.0)
        for floor in floors:
            varying, constant = self._expression(floor - self.objective)
            self.model.addCons(varying - excess <= -constant)

    def solve(
        self,
        cutoff: float,
        gap: float,
        nodes: int = -1,
        *,
        dive: bool = False,
        strict: bool = False,
    ) -> Outcome:
        """Look for plans below `cutoff`, until within `gap` of the best or after so many nodes.

        `dive` is for when plans are hard to come by.
        """
        if (self.choices.low > 0)[~self.choices.lanes.any(axis=1)].any():
            return Outcome(cutoff, finished=True)  # Someone has no lane left.
        model = self.model
        model.setPresolve(SCIP_PARAMSETTING.FAST)
        model.setSeparating(SCIP_PARAMSETTING.FAST)
        if not dive:
            model.setHeuristics(SCIP_PARAMSETTING.FAST)
        model.setParams({**PARAMS, "limits/gap": gap, "limits/totalnodes": nodes})
        model.setObjlimit(cutoff)
        if strict:
            model.setParam("numerics/feastol", scip.FINEST_TOLERANCE)
        if not scip.optimize(model, self.clock):
            return Outcome(-math.inf)
        finished = model.getStatus() in ("optimal", "infeasible", "gaplimit")
        bound = min(model.getDualbound(), cutoff)
        if not model.getNSols():
            return Outcome(bound, None, finished)
        values = scip.values(model, self.variables)
        values = np.where(np.abs(values - np.round(values)) < 1e-4, np.round(values), values)
        shipments = self.settled.copy()
        np.add.at(shipments, self._places, values * self.steps)
        stock = scip.values(model, self.stock).round()
        return Outcome(bound, Solution(stock, shipments), finished)

    @property
    def _places(self) -> tuple[np.ndarray, ...]:
        return tuple(np.array(self.lanes, dtype=int).reshape(-1, 3).T)

    def _add_customers(self, scenario: int, may_split: bool) -> None:
        lanes = self.choices.lanes[scenario]
        low, high = self.choices.low[scenario], self.choices.high[scenario]
        count = lanes.sum(axis=0)
        self.settled[scenario] = lanes * (count == 1) * low
        kind = self.amount_kind
        for j in np.flatnonzero((count > 1) | ((count == 1) & (high > low))).tolist():
            if self.clock.expired():
                return
            places = [(scenario, i, j) for i in np.flatnonzero(lanes[:, j]).tolist()]
            least, most = float(low[j]), float(high[j])
            if len(places) == 1:
                self._variable(places[0], kind, most - least)
            elif may_split:
                sent = scip.linear((self._variable(place, kind, most), 1) for place in places)
                self.model.addCons(least <= (sent <= most))
            else:
                self._add_single_source(places, least, most)

    def _add_single_source(
        self, places: list[tuple[int, int, int]], low: float, high: float
    ) -> None:
        """A depot that is picked sends the least, and may send extra up to the most."""
        model = self.model
        picked = [self._variable(place, "B", 1, steps=low) for place in places]
        model.addCons(scip.linear((one, 1) for one in picked) == 1)
        for place, one in zip(places, picked, strict=True):
            if high > low:
                extra = self._variable(place, self.amount_kind, high - low)
                model.addCons(scip.linear([(extra, 1), (one, low - high)]) <= 0)
            if self.fixed.failed[place[0]] == NO_FAILURE:
                model.chgVarBranchPriority(one, 1)

    def _variable(
        self, lane: tuple[int, int, int], kind: str, most: float, steps: float = 1.0
    ) -> Variable:
        variable = self.model.addVar(vtype=kind, ub=most, obj=self.objective.lanes[lane] * steps)
        self.variables.append(variable)
        self.lanes.append(lane)
        self.steps.append(steps)
        return variable

    def _add_depots(self) -> None:
        """A depot ships its stock, or at most its stock where some may stay idle."""
        rows: dict[tuple[int, int], list[tuple[Variable, float]]] = {
            (scenario, member): [(self.stock[member], -1.0)]
            for scenario, member in np.argwhere(self.fixed.survives).tolist()
        }
        for variable, lane, steps in zip(self.variables, self.lanes, self.steps, strict=True):
            if steps:
                rows[lane[:2]].append((variable, steps))
        settled = self.settled.sum(axis=2)
        for (scenario, member), terms in rows.items():
            balance, due = scip.linear(terms), -settled[scenario, member]
            self.model.addCons(balance <= due if self.fixed.may_idle[scenario] else balance == due)

    def _expression(self, terms: Terms) -> tuple[Expr, float]:
        factors = [*terms.lanes[self._places] * self.steps, *terms.stock]
        varying = scip.linear(zip(self.variables + self.stock, factors, strict=True))
        return varying, terms.constant + (terms.lanes * self.settled).sum()
