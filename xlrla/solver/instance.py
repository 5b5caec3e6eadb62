"""A problem in the solver's terms: amounts in whole steps, and risk and cost for each step."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlrla.model.errors import InputError
from xlrla.model.evaluation import Evaluation
from xlrla.model.outliers import outliers
from xlrla.model.plan import Draft, Plan
from xlrla.model.problem import Flags, Floats, Problem

DepotSet = tuple[int, ...]  # In rising order.
Indices = NDArray[np.intp]

# What a bound charges for a closed lane: far above any product of the figures that can be typed.
CLOSED = 1e100
# A bound gives up this share of the size of its terms, for the rounding in their sum.
ROUNDING = 1e-14
FORBIDDING = 100.0  # Times the riskiest ordinary lane.


def depots_of(plan: Draft | Plan) -> DepotSet:
    return tuple(np.flatnonzero(plan.rented).tolist())


@dataclass(frozen=True, eq=False)
class Measure:
    """Risk or cost: for renting a depot, and for each step held, shipped or not delivered."""

    name: str
    rental: Floats
    stock: Floats
    lane: Floats
    shortage: Floats

    def of(self, evaluation: Evaluation) -> float:
        return float(getattr(evaluation, self.name))

    @cached_property
    def least_figure(self) -> float:
        """The smallest that is not 0."""
        parts = (self.rental, self.stock, self.lane, self.shortage)
        least = min(float(part.min(initial=np.inf, where=part > 0)) for part in parts)
        return least if least < np.inf else 1.0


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
        if self.limited is None or price == 0:
            return self.objective
        parts = {
            part: getattr(self.objective, part) + price * getattr(self.limited, part)
            for part in ("rental", "stock", "lane", "shortage")
        }
        return replace(self.objective, **parts)

    def credit(self, price: float) -> float:
        """What a plan gets back of the blend, for keeping the limit."""
        return price * self.allowance if self.limited else 0.0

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
        self.keeps_customers = settings.keep_customers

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

        self.outages = problem.outages
        self.probability = depots.disruption_probability
        self.shared_probability = self.outages.probability[len(depots) :]
        self.shared_down = self.outages.takes_out[len(depots) :]  # [shared outage, depot]

        self.site = np.arange(len(depots))  # The first of the options at each depot's site.
        for options in depots.options.values():
            self.site[options] = options[0]
        self.must, self.allowed = depots.having("must"), ~depots.having("cannot")
        self.fewest = max(settings.min_depots or 0, int(self.must.sum()), 1)
        most = len(depots) if settings.max_depots is None else settings.max_depots
        self.most = min(most, len(set(self.site[self.allowed].tolist())))

        self.is_open = problem.lanes.is_open[:, self.served]
        self.normal_usable = problem.usable_lanes(in_outage=False)[:, self.served]
        self.outage_usable = problem.usable_lanes(in_outage=True)[:, self.served]
        self.normal_open = self.normal_usable & self._can_carry(self.demand)
        self.outage_open = self.outage_usable & self._can_carry(self.minimum)

        lanes, no_rent = problem.lanes, np.zeros(len(depots))
        self.risk = self._measure(
            "risk", no_rent, depots.inventory_risk, lanes.risk, customers.shortage_risk
        )
        self.cost = self._measure(
            "cost",
            depots.rental_cost,
            depots.inventory_cost,
            lanes.cost,
            customers.shortage_penalty,
        )

    def normal_weight(self, outage_probability: Floats) -> Floats:
        """The probability of a normal round, given that of the outages of the rented depots."""
        if self.expected:
            return np.maximum(1 - outage_probability, 0)
        return np.full_like(outage_probability, 1 - self.problem.published_probability)

    def outages_of(self, sets: Indices) -> tuple[Floats, Flags]:
        """For [set, member] depots: each outage's probability, and [set, outage, member] down.

        The members' own outages come first. A shared one that hits no member has probability 0.
        """
        count, members = sets.shape
        shared = self.shared_down[:, sets].transpose(1, 0, 2)
        own = np.broadcast_to(np.eye(members, dtype=bool), (count, members, members))
        probability = [self.probability[sets], self.shared_probability * shared.any(axis=2)]
        return np.hstack(probability), np.concatenate([own, shared], axis=1)

    def lanes_of_set(self, members: int) -> int:
        """About how many a set of this size has, in all the scenarios that weigh anything."""
        return members * len(self.demand) * (members if self.outages.probability.any() else 1)

    def may_rent(self, sets: Indices) -> Flags:
        """For [set, member] depots: one option at a site, and probabilities of at most 1 in all."""
        sites = np.sort(self.site[sets], axis=1)
        apart = (sites[:, 1:] != sites[:, :-1]).all(axis=1)
        return apart & (self.outages_of(sets)[0].sum(axis=1) <= 1 + 1e-12)

    def large_enough(self, sets: Indices) -> Flags:
        """For [set, member] depots: whether they hold the demand, and survivors the minimums."""
        capacity = self.capacity[sets]
        held = capacity.sum(axis=1)
        lost = (self.outages_of(sets)[1] * capacity[:, None]).sum(axis=2).max(axis=1)
        return (held >= self.total) & (held - lost >= self.total_minimum)

    def siblings(self, depots: Flags) -> Flags:
        """The other options at these depots' sites."""
        return np.isin(self.site, self.site[depots]) & ~depots

    @cached_property
    def stranded(self) -> Flags:
        """Customers with no depots that could supply them, or none to fall back on."""
        normal, outage = (
            lanes & self.allowed[:, None] for lanes in (self.normal_open, self.outage_open)
        )
        sites = (outage & (self.site[:, None] != self.site[outage.argmax(axis=0)])).any(axis=0)
        falls_back = sites & (self.capacity @ outage >= self.minimum)
        for down in self.shared_down:
            # If all its depots are in one event, then renting any of them makes it a scenario.
            falls_back &= (outage & ~down[:, None]).any(axis=0)
        return (self.capacity @ normal < self.demand) | (~falls_back & (self.minimum > 0))

    def ceiling(self, measure: Measure) -> float:
        """More than any plan scores, so a bound above it proves that there is no plan."""
        worst_round = (measure.lane.max(axis=0) + measure.shortage) @ self.demand
        most = measure.rental.sum() + measure.stock @ self.capacity + worst_round
        return float(most * 1.01 + measure.least_figure)

    def least_risk_within(self, budget: float | None) -> Goal:
        """A step that alone costs more than the budget is barred by its risk, and costs nothing.

        No plan within the budget takes it, so nothing changes but that the budget's price is no
        longer thrown about by figures typed to forbid.
        """
        if budget is None or budget == math.inf:
            return Goal(self.risk)
        probability = self.outages.probability
        likeliest = (
            np.sort(self.probability)[::-1][: self.most].sum() + self.shared_probability.sum()
        )
        normal = float(self.normal_weight(np.array([likeliest]))[0])
        if normal <= 0:  # Only sets whose outages come to at most 1 are rented, so it may be tiny.
            return Goal(self.risk, self.cost, budget)
        least = float(probability.min(initial=normal, where=probability > 0))
        risk, cost, barring = {}, {}, self.ceiling(self.risk) / least
        for part, weight in (("rental", 1), ("stock", 1), ("lane", least), ("shortage", least)):
            too_dear = getattr(self.cost, part) * weight > 2 * budget
            risk[part] = np.where(too_dear, barring, getattr(self.risk, part))
            cost[part] = np.where(too_dear, 0.0, getattr(self.cost, part))
        return Goal(Measure("risk", **risk), Measure("cost", **cost), budget)

    def floor(self, measure: Measure) -> float:
        """No plan scores below this: the lowest rents, and each customer's best lane."""
        weight = self.normal_weight(self.outages.probability.sum(keepdims=True))
        lane = np.where(self.normal_open, measure.lane * weight + measure.stock[:, None], CLOSED)
        rents = np.sort(measure.rental[self.allowed])[: self.fewest].sum()
        return float(rents + lane[self.allowed].min(axis=0, initial=CLOSED) @ self.demand)

    @cached_property
    def harmless(self) -> Flags:
        """Outages that weigh nothing, and in which the survivors can just carry on."""
        carry_on = self.total_minimum == 0 and not self.reserve
        carry_on = carry_on and bool((self.outage_usable >= self.normal_usable).all())
        return (self.outages.probability == 0) & carry_on

    @cached_property
    def risk_as_meant(self) -> Measure:
        """Risk, in which a cost that was typed to forbid outweighs every ordinary lane."""
        far, risk = outliers(self.problem), self.risk
        ordinary = risk.lane.max(initial=0, where=~far["risk"][:, self.served]) or 1.0
        return replace(
            risk,
            lane=risk.lane + FORBIDDING * ordinary * far["cost"][:, self.served],
            shortage=risk.shortage + FORBIDDING * ordinary * far["shortage_penalty"][self.served],
        )

    def _can_carry(self, amounts: Floats) -> Flags:
        least = np.maximum(amounts, 1) if self.single else np.ones_like(amounts)
        return self.capacity[:, None] >= least

    def _measure(
        self, name: str, rental: Floats, stock: Floats, lane: Floats, shortage: Floats
    ) -> Measure:
        # A customer whose minimum is its demand is never short, so its figure cannot matter.
        shortage = shortage[self.served] * (self.minimum < self.demand)
        step = self.step
        return Measure(name, rental, stock * step, lane[:, self.served] * step, shortage * step)


def _fullest_loads(capacity: Floats, demand: Floats) -> Floats:
    """The most that whole customers can fill of each capacity."""
    unit = int(np.gcd.reduce(demand.astype(np.int64)))
    capacity, demand = capacity // unit, demand // unit
    if capacity.max() > 100_000:
        return capacity * unit
    sums, within = 1, (2 << int(capacity.max())) - 1  # Bit n says that n units can be made up.
    for units in demand[demand <= capacity.max()].tolist():
        sums |= (sums << int(units)) & within
    fullest = [(sums & ((2 << int(most)) - 1)).bit_length() - 1.0 for most in capacity]
    return np.array(fullest) * unit
