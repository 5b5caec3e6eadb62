"""The evaluator: a plan's risk, cost and shortage are computed here, from the plan alone."""

from dataclasses import dataclass, replace

import numpy as np

from xlrla.model.plan import Plan
from xlrla.model.problem import Floats, Problem
from xlrla.model.rules import Breach, breaches, needless_moves
from xlrla.model.steps import tidy


@dataclass(frozen=True)
class Scenario:
    """A normal round or one outage. Its figures are those if it happens, not weighted."""

    failed: int | None  # The outage's index in `Problem.outages`, or None in a normal round.
    probability: float
    transport_risk: float
    transport_cost: float
    shortage: float
    penalty: float
    shortage_risk: float = 0.0
    depots_down: tuple[int, ...] = ()  # The rented depots that it takes out.
    moved_from_working: int = 0  # Customers that are moved although their own depot works.


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A plan with its figures. The parts are weighted by probability and add up to the totals."""

    plan: Plan
    normal: Scenario
    outages: tuple[Scenario, ...]
    risk_parts: dict[str, float]  # inventory, normal_transport, outage_transport, perhaps shortage
    cost_parts: dict[str, float]  # rental, those three, and shortage_penalty
    breaches: tuple[Breach, ...]

    @property
    def risk(self) -> float:
        return sum(self.risk_parts.values())

    @property
    def cost(self) -> float:
        return sum(self.cost_parts.values())

    @property
    def expected_shortage(self) -> float:
        return float(sum(outage.probability * outage.shortage for outage in self.outages))

    @property
    def worst_outage(self) -> Scenario | None:
        """The outage that leaves the most undelivered; of equals, the riskiest."""
        return max(self.outages, key=lambda one: (one.shortage, one.transport_risk), default=None)


def evaluate_plan(problem: Problem, plan: Plan, budget: float | None = None) -> Evaluation:
    """Score a plan by equations (1) and (2), and list the rules that it breaks."""
    depots = problem.depots
    normal = score_round(problem, plan.normal, problem.normal_probability(plan.rented))
    outages = tuple(
        _outage(problem, plan, outage)
        for outage in problem.outages.hitting(plan.rented)
        if outage in plan.outages
    )
    risk_parts = {
        "inventory": float(depots.inventory_risk @ plan.stock),
        "normal_transport": normal.probability * normal.transport_risk,
        "outage_transport": float(sum(one.probability * one.transport_risk for one in outages)),
    }
    if problem.customers.shortage_risk.any():
        risk_parts["shortage"] = float(sum(one.probability * one.shortage_risk for one in outages))
    cost_parts = {
        "rental": float(depots.rental_cost[plan.rented].sum()),
        "inventory": float(depots.inventory_cost @ plan.stock),
        "normal_transport": normal.probability * normal.transport_cost,
        "outage_transport": float(sum(one.probability * one.transport_cost for one in outages)),
        "shortage_penalty": float(sum(one.probability * one.penalty for one in outages)),
    }
    broken = tuple(breaches(problem, plan, sum(cost_parts.values()), budget))
    return Evaluation(plan, normal, outages, risk_parts, cost_parts, broken)


def shortages(problem: Problem, shipments: Floats) -> Floats:
    """What each customer goes without."""
    return tidy(np.maximum(problem.customers.demand - shipments.sum(axis=0), 0))


def score_round(problem: Problem, shipments: Floats, probability: float = 1.0) -> Scenario:
    """The figures of one round of deliveries."""
    short = shortages(problem, shipments)
    return Scenario(
        failed=None,
        probability=float(probability),
        transport_risk=float((problem.lanes.risk * shipments).sum()),
        transport_cost=float((problem.lanes.cost * shipments).sum()),
        shortage=float(tidy(short.sum())),
        penalty=float(problem.customers.shortage_penalty @ short),
        shortage_risk=float(problem.customers.shortage_risk @ short),
    )


def _outage(problem: Problem, plan: Plan, outage: int) -> Scenario:
    shipments, down = plan.outages[outage], problem.outages.takes_out[outage] & plan.rented
    return replace(
        score_round(problem, shipments, problem.outages.probability[outage]),
        failed=outage,
        depots_down=tuple(np.flatnonzero(down).tolist()),
        moved_from_working=int(needless_moves(problem, plan.normal, shipments, down).sum()),
    )
