"""What is left to decide once the depots are chosen. Arrays are [scenario, member, customer]."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlrla.model.plan import Draft, Plan
from xlrla.model.problem import Flags, Floats
from xlrla.model.steps import tidy
from xlrla.solver.instance import DepotSet, Measure, Network, depots_of

NO_FAILURE = -1


@dataclass(frozen=True, eq=False)
class Choices:
    """The lanes that may be used, and the least and most that each customer may get."""

    lanes: Flags
    low: Floats
    high: Floats

    def __and__(self, other: "Choices") -> "Choices":
        low, high = np.maximum(self.low, other.low), np.minimum(self.high, other.high)
        return Choices(self.lanes & other.lanes, low, high)

    def of_normal_round(self) -> "Choices":
        return Choices(self.lanes[:1], self.low[:1], self.high[:1])

    def holds(self, other: "Choices") -> bool:
        amounts = (self.low <= other.low) & (self.high >= other.high)
        return bool(amounts.all() and (self.lanes >= other.lanes).all())


@dataclass(frozen=True, eq=False)
class Terms:
    """A measure as a linear function of stock and shipments."""

    constant: float
    stock: Floats
    lanes: Floats

    def __sub__(self, other: "Terms") -> "Terms":
        constant = self.constant - other.constant
        return Terms(constant, self.stock - other.stock, self.lanes - other.lanes)


@dataclass(frozen=True, eq=False)
class FixedSet:
    """With reserve stock, an outage is either `covered` (everyone gets their demand) or `short`
    (the survivors ship all that they hold). Until it is listed as one, the rule is relaxed.
    """

    network: Network
    depots: DepotSet
    normal: Floats | None = None  # [member, customer] steps, when that much is given.
    stock: Floats | None = None
    only: int | None = None  # Plan just this scenario, as if it were certain.
    covered: frozenset[int] = frozenset()
    short: frozenset[int] = frozenset()

    @classmethod
    def of(cls, network: Network, given: Draft | Plan) -> "FixedSet":
        """With the given depots, and the stock and normal round if those are given too."""
        fixed = cls(network, depots_of(given))
        if given.normal is not None:
            fixed = replace(fixed, normal=fixed.in_steps(given.normal))
        if given.stock is not None:
            stock = np.round(given.stock[fixed.members] / network.step)
            fixed = replace(fixed, stock=stock).decided_by(stock)
        return fixed

    @property
    def key(self) -> object:
        return self.depots, self.covered, self.short, self.normal is None

    @cached_property
    def members(self) -> list[int]:
        return list(self.depots)

    @cached_property
    def failed(self) -> list[int]:
        """For each scenario to plan, the member that fails."""
        if self.only is not None:
            return [self.only]
        outages = np.flatnonzero(~self.network.harmless[self.members]).tolist()
        return [NO_FAILURE, *outages] if self.normal is None else outages

    @cached_property
    def normal_weight(self) -> float:
        probability = self.network.probability[self.members]
        return float(self.network.normal_weight(probability.sum(keepdims=True))[0])

    @cached_property
    def weights(self) -> Floats:
        weights = np.append(self.network.probability[self.members], self.normal_weight)
        return weights[self.failed] if self.only is None else np.ones(1)

    @cached_property
    def survives(self) -> Flags:
        return np.arange(len(self.depots)) != np.array(self.failed, dtype=int)[:, None]

    @cached_property
    def stock_range(self) -> tuple[Floats, Floats]:
        network, capacity = self.network, self.network.capacity[self.members]
        if self.stock is not None:
            return self.stock, self.stock
        if self.normal is None:
            return np.zeros_like(capacity), capacity
        load = self.normal.sum(axis=1)
        return load, np.maximum(capacity, load) if network.reserve else load

    @cached_property
    def may_idle(self) -> Flags:
        """For each scenario, whether stock may stay in the depots."""
        return ~np.isin(self.failed, list(self.short)) & self.network.reserve

    @cached_property
    def undecided(self) -> list[int]:
        network = self.network
        if not network.reserve or network.total_minimum == network.total:
            return []
        return [s for s in self.failed if s not in {NO_FAILURE, *self.covered, *self.short}]

    def decided(self) -> tuple["FixedSet", "FixedSet"]:
        """The two cases of the likeliest outage that is still undecided."""
        failed = max(self.undecided, key=lambda s: self.network.probability[self.depots[s]])
        return (
            replace(self, short=self.short | {failed}),
            replace(self, covered=self.covered | {failed}),
        )

    def decided_by(self, stock: Floats) -> "FixedSet":
        """The case of every outage that this stock would give."""
        enough = stock.sum() - stock > self.network.total - 0.5
        covered = {s for s in self.undecided if enough[s]}
        short = set(self.undecided) - covered
        return replace(self, covered=self.covered | covered, short=self.short | short)

    def choices(self) -> Choices:
        network, failed = self.network, np.array(self.failed, dtype=int)
        is_normal = failed == NO_FAILURE
        in_full = is_normal | np.isin(failed, list(self.covered))
        is_open = np.where(
            in_full[:, None, None],
            network.normal_open[self.members],
            network.outage_open[self.members],
        )
        low = np.where(in_full[:, None], network.demand, network.minimum)
        high = np.broadcast_to(network.demand, low.shape)
        return Choices(is_open & self.survives[:, :, None], low, high)

    def terms(self, measure: Measure) -> Terms:
        """Each scenario starts with the penalty on all demand, and deliveries take it off."""
        lane = measure.lane[self.members]
        constant = measure.rental[self.members].sum()
        constant += self.weights.sum() * (measure.shortage @ self.network.demand)
        if self.normal is not None:
            constant += self.normal_weight * (lane * self.normal).sum()
        lanes = self.weights[:, None, None] * (lane - measure.shortage)
        return Terms(float(constant), measure.stock[self.members], lanes)

    def plan(self, stock: Floats, shipments: Floats) -> Plan:
        network = self.network
        by_failed = dict(zip(self.failed, shipments, strict=True))
        normal = by_failed[NO_FAILURE] if self.normal is None else self.normal
        rented = np.isin(np.arange(len(network.capacity)), self.members)
        held = np.zeros(len(rented))
        held[self.members] = tidy(stock * network.step)

        def in_amounts(steps: Floats) -> Floats:
            amounts = np.zeros(network.problem.lanes.cost.shape)
            amounts[np.ix_(np.array(self.members), network.served)] = tidy(steps * network.step)
            return amounts

        outages = {
            depot: in_amounts(by_failed.get(s, normal * (np.arange(len(normal)) != s)[:, None]))
            for s, depot in enumerate(self.depots)
        }
        return Plan(rented, held, in_amounts(normal), outages)

    def in_steps(self, amounts: Floats) -> Floats:
        """A plan's [depot, customer] amounts as [member, customer] steps."""
        return np.round(amounts[self.members][:, self.network.served] / self.network.step)

    def stock_of(self, plan: Plan) -> Floats:
        return np.round(plan.stock[self.members] / self.network.step)

    def shipments(self, plan: Plan) -> Floats:
        rounds = [
            plan.normal if s == NO_FAILURE else plan.outages[self.depots[s]] for s in self.failed
        ]
        return np.array([self.in_steps(amounts) for amounts in rounds])
