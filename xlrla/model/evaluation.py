"""The evaluator: every figure shown anywhere is computed here, from the plan alone."""

from dataclasses import dataclass

import numpy as np

from xlrla.model.plan import Plan
from xlrla.model.problem import Floats, Problem
from xlrla.model.rules import Breach, breaches
from xlrla.model.steps import tidy


@dataclass(frozen=True)
class Scenario:
    """A normal round or one outage. Its figures are those if it happens, not weighted."""

    failed: int | None
    probability: float
    transport_risk: float
    transport_cost: float
    shortage: float
    penalty: float


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A plan with its figures. The parts are weighted by probability and add up to the totals."""

    plan: Plan
    normal: Scenario
    outages: tuple[Scenario, ...]
    risk_parts: dict[str, float]  # inventory, normal_transport, outage_transport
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
    probability = depots.disruption_probability
    expected = problem.settings.probability_model == "expected"
    normal_probability = 1 - (probability[plan.rented] if expected else probability).sum()
    normal = _scenario(problem, None, normal_probability, plan.normal)
    outages = tuple(
        _scenario(problem, failed, probability[failed], shipments)
        for failed, shipments in sorted(plan.outages.items())
        if plan.rented[failed]
    )
    risk_parts = {
        "inventory": float(depots.inventory_risk @ plan.stock),
        "normal_transport": normal.probability * normal.transport_risk,
        "outage_transport": float(sum(one.probability * one.transport_risk for one in outages)),
    }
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


def _scenario(
    problem: Problem, failed: int | None, probability: float, shipments: Floats
) -> Scenario:
    short = shortages(problem, shipments)
    return Scenario(
        failed=failed,
        probability=float(probability),
        transport_risk=float((problem.lanes.risk * shipments).sum()),
        transport_cost=float((problem.lanes.cost * shipments).sum()),
        shortage=float(tidy(short.sum())),
        penalty=float(problem.customers.shortage_penalty @ short),
    )
