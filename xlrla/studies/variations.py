"""The changed cases that the sensitivity study solves. Each function is one worker's task."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from xlrla.model.problem import Floats, Problem
from xlrla.model.steps import tidy
from xlrla.solver.clock import Clock
from xlrla.solver.job import Job
from xlrla.studies.compare import risk_change, side_by_side

FACTORS = {
    "demand": "Demand",
    "rental_cost": "Rental",
    "transport_cost": "Transport cost",
    "transport_risk": "Transport risk",
}
PRECISION = 0.001  # Of a probability at which a depot gives way.


def random_draws(problem: Problem, runs: int, seed: int) -> Iterator[tuple[Floats, Floats]]:
    """Probabilities with the case's own sum, and inventory risks around its own mean."""
    depots = problem.depots
    for run in range(runs):
        rng = np.random.default_rng([seed, run])
        shares = rng.dirichlet(np.full(len(depots), 3.0))
        probability = np.minimum(shares * depots.disruption_probability.sum(), 1)
        yield probability, depots.inventory_risk.mean() * rng.uniform(1 / 3, 5 / 3, len(depots))


def with_depots(problem: Problem, **columns: Any) -> Problem:
    return replace(problem, depots=replace(problem.depots, **columns))


def against_baselines(problem: Problem, clock: Clock) -> dict[str, Any]:
    results = side_by_side(Job(problem, clock, explains=False))
    rla = results["rla"]
    row: dict[str, Any] = {"depots": list(rla.rented), "risk": rla.risk}
    for key in ("la", "rla_star"):
        change = risk_change(rla, results[key])
        row |= {f"{key}_risk": results[key].risk, f"{key}_reduction": change and -change}
    return {
        **row,
        "proven": all(one.status in ("optimal", "infeasible") for one in results.values()),
    }


def with_factor_moved(problem: Problem, factor: str, change: float, clock: Clock) -> dict[str, Any]:
    result = Job(_scaled(problem, factor, 1 + change), clock, explains=False).least_risk()
    return {
        "factor": factor,
        "change": change,
        "status": result.status,
        "depots": list(result.rented),
        "risk": result.risk,
        "cost": result.cost,
        "proven": result.status in ("optimal", "infeasible"),
    }


def giving_way(problem: Problem, depot: int, clock: Clock) -> dict[str, Any]:
    """Raises one depot's probability in doubling strides until it is dropped, then halves in."""
    probability, name = problem.depots.disruption_probability, problem.depots.ids[depot]
    others = (
        0
        if problem.settings.probability_model == "expected"
        else probability.sum() - probability[depot]
    )
    most = max(int((1 - others - probability[depot]) / PRECISION - 1e-6), 0)
    statuses: list[str] = []

    def raised(strides: int) -> float:
        return round(float(probability[depot]) + strides * PRECISION, 12)

    def rented_at(strides: int) -> tuple[str, ...]:
        changed = np.where(np.arange(len(probability)) == depot, raised(strides), probability)
        job = Job(with_depots(problem, disruption_probability=changed), clock, explains=False)
        result = job.least_risk()
        statuses.append(result.status)
        return result.rented

    kept, dropped = 0, min(16, most)
    while name in (instead := rented_at(dropped)) and dropped < most:
        kept, dropped = dropped, min(2 * dropped, most)
    while name not in instead and dropped - kept > 1:
        middle = (kept + dropped) // 2
        if name in (rented := rented_at(middle)):
            kept = middle
        else:
            dropped, instead = middle, rented
    return {
        "depot": name,
        "probability": float(probability[depot]),
        "gives_way_at": None if name in instead else raised(dropped),
        "depots_then": None if name in instead else list(instead),
        "proven": set(statuses) <= {"optimal", "infeasible"},
    }


def _scaled(problem: Problem, factor: str, by: float) -> Problem:
    lanes, customers, step = problem.lanes, problem.customers, problem.step
    if factor == "rental_cost":
        return with_depots(problem, rental_cost=problem.depots.rental_cost * by)
    if factor == "transport_cost":
        return replace(problem, lanes=replace(lanes, cost=lanes.cost * by))
    if factor == "transport_risk":
        return replace(problem, lanes=replace(lanes, risk=lanes.risk * by))

    def in_whole_steps(amounts: Floats) -> Floats:
        """Rounds the running total, so that the sum moves by the share asked."""
        return tidy(np.diff(np.round(np.cumsum(amounts * by / step)), prepend=0) * step)

    demand = in_whole_steps(customers.demand)
    minimum = np.minimum(in_whole_steps(customers.minimum_demand), demand)
    changed = replace(customers, demand=demand, minimum_demand=minimum)
    return replace(problem, customers=changed).under(amount_step=step)
