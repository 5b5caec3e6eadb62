"""A problem in the solver's terms: amounts in whole steps, and risk and cost at a safe size."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlrla.model.errors import InputError
from xlrla.model.evaluation import Evaluation
from xlrla.model.plan import Draft, Plan
from xlrla.model.problem import Flags, Floats, Problem

DepotSet = tuple[int, ...]  # In rising order.
Indices = NDArray[np.intp]


def depots_of(plan: Draft | Plan) -> DepotSet:
    return tuple(np.flatnonzero(plan.rented).tolist())


PROHIBITIVE = 1e30  # What a bound charges for a closed lane.
TYPICAL_COEFFICIENT = 100.0


@dataclass(frozen=True, eq=False)
class Measure:
    """Risk or cost, for each step and times `scale`. SCIP takes real risks, near 1e-10, for 0."""

    name: str
    scale: float
    rental: Floats
    stock: Floats
    lane: Floats
    shortage: Floats

    def of(self, evaluation: Evaluation) -> float:
        return float(getattr(evaluation, self.name)) * self.scale


@dataclass(frozen=True, eq=False)
class Goal:
    """Make `objective` least, keeping `limited` within `limit`."""

    objective: Measure
    limited: Measure | None = None
    limit: float = math.inf

    def admits(self, evaluation: Evaluation) -> bool:
        return self.limited is None or self.limited.of(evaluation) <= self.allowance

    def blend(self, price: float) -> Measure:
        """The objective plus `price` for each unit of the limited measure."""
        if self.limited is None:
            return self.objective
        parts = {
            part: getattr(self.objective, part) + price * getattr(self.limited, part)
            for part in ("rental", "stock", "lane", "shortage")
        }
        return replace(self.objective, **parts)

    @property
    def allowance(self) -> float:
        """The limit, forgiving the noise of adding up floats."""
        return self.limit * (1 + 1e-12)


class Network:
    """Customers that want nothing are left out: `served` has the indices of the others."""

    def __init__(self, problem: Problem) -> None:
        depots, customers, settings = problem.depots, problem.customers, problem.settings
        self.problem, self.step = problem, problem.step
        self.single = settings.sourcing == "single"
        self.reserve = settings.reserve_stock
        self.expected = settings.probability_model == "expected"

        self.served = np.flatnonzero(np.round(customers.demand / self.step))
        if not len(self.served):
            raise InputError("Every customer's demand is 0, so there is nothing to plan.")
        self.demand = np.round(customers.demand[self.served] / self.step)
        self.minimum = np.round(customers.minimum_demand[self.served] / self.step)
        self.total, self.total_minimum = float(self.demand.sum()), float(self.minimum.sum())

        # Without a reserve, what a depot holds is lost with it, and the minimums must remain.
        self.useful_stock = self.total if self.reserve else self.total - self.total_minimum
        self.room = np.floor(np.minimum(depots.capacity, self.total * self.step) / self.step + 1e-6)
        self.capacity = np.minimum(self.room, self.useful_stock)
        if self.single and not self.reserve:
            self.capacity = _fullest_loads(self.capacity, self.demand)
        self.probability = depots.disruption_probability
        self.must, self.allowed = depots.having("must"), ~depots.having("cannot")
        self.fewest = max(settings.min_depots or 0, int(self.must.sum()), 1)
        most = len(depots) if settings.max_depots is None else settings.max_depots
        self.most = min(most, int(self.allowed.sum()))

        self.is_open = problem.lanes.is_open[:, self.served]
        self.normal_open = self.is_open & self._can_carry(self.demand)
        self.outage_open = self.is_open & self._can_carry(self.minimum)

        nothing = np.zeros(len(depots)), np.zeros(len(customers))
        self.risk = self._measure("risk", depots.inventory_risk, problem.lanes.risk, *nothing)
        self.cost = self._measure(
            "cost",
            depots.inventory_cost,
            problem.lanes.cost,
            depots.rental_cost,
            customers.shortage_penalty,
        )

    def normal_weight(self, rented_probability: Floats) -> Floats:
        """The probability of a normal round, given that of the rented depots' outages."""
        if self.expected:
            return np.maximum(1 - rented_probability, 0)
        return np.full_like(rented_probability, 1 - self.probability.sum())

    def could_work(self, sets: Indices) -> Flags:
        """For [set, member] depots: whether they hold the demand, and survivors the minimums."""
        capacity = self.capacity[sets]
        held = capacity.sum(axis=1)
        return (
            (held >= self.total)
            & (held - capacity.max(axis=1) >= self.total_minimum)
            & (self.probability[sets].sum(axis=1) <= 1 + 1e-12)
        )

    @cached_property
    def stranded(self) -> Flags:
        """Customers with no depot that could supply them, or none to fall back on."""
        normal, outage = self.normal_open[self.allowed], self.outage_open[self.allowed]
        return ~normal.any(axis=0) | ((outage.sum(axis=0) < 2) & (self.minimum > 0))

    def ceiling(self, measure: Measure) -> float:
        """More than any plan scores, so a bound above it proves that there is no plan."""
        worst_round = (measure.lane.max(axis=0) + measure.shortage) @ self.demand
        return float(measure.rental.sum() + measure.stock @ self.capacity + worst_round) * 1.01 + 1

    @cached_property
    def harmless(self) -> Flags:
        """Outages that weigh nothing, and in which the survivors can just carry on."""
        return (self.probability == 0) & (self.total_minimum == 0) & (not self.reserve)

    def _can_carry(self, amounts: Floats) -> Flags:
        least = np.maximum(amounts, 1) if self.single else np.ones_like(amounts)
        return self.capacity[:, None] >= least

    def _measure(
        self, name: str, stock: Floats, lane: Floats, rental: Floats, shortage: Floats
    ) -> Measure:
        stock, lane = stock * self.step, lane[:, self.served] * self.step
        shortage = shortage[self.served] * self.step
        scale = _scale(lane[self.is_open], stock, rental / np.maximum(self.capacity, 1), shortage)
        return Measure(name, scale, rental * scale, stock * scale, lane * scale, shortage * scale)


def _fullest_loads(capacity: Floats, demand: Floats) -> Floats:
    """The most that whole customers can fill of each capacity."""
    if capacity.max() > 100_000:
        return capacity
    sums, within = 1, (2 << int(capacity.max())) - 1  # Bit n says that n steps can be made up.
    for steps in demand[demand <= capacity.max()].tolist():
        sums |= (sums << int(steps)) & within
    return np.array([(sums & ((2 << int(most)) - 1)).bit_length() - 1.0 for most in capacity])


def _scale(*coefficients: Floats) -> float:
    """A power of two, which loses no digits. Low quantiles ignore figures typed to forbid."""
    typical = [
        np.sort(part[part > 0])[(part > 0).sum() // 4] for part in coefficients if part.any()
    ]
    if not typical:
        return 1.0
    size = max(typical[0], max(typical) * 1e-6)
    return 2.0 ** round(math.log2(TYPICAL_COEFFICIENT / size))
