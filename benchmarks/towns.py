"""Seeded networks shaped like real ones: a few cities among many towns, and risk from the people
along the way.
"""

from dataclasses import replace

import numpy as np

from benchmarks.generator import sites
from xlrla.model.outages import Outages
from xlrla.model.problem import Customers, Depots, Lanes, Problem
from xlrla.model.settings import Settings

WIDTH_KM, HEIGHT_KM = 550.0, 750.0
RADIUS_KM = 25.0  # Within which a town's people count as along the way.


def towns(
    depots: int,
    customers: int,
    seed: int,
    *,
    rented: float = 5,
    decimals: int = 0,
    spread: float = 0.25,
    **settings: object,
) -> Problem:
    """About `rented` depots are needed. Demands have `decimals`. Capacities vary by `spread`."""
    rng = np.random.default_rng([depots, customers, seed, 1])
    count = 3 * max(customers, depots)
    regions = rng.uniform(0.1, 0.9, (7, 2)) * (WIDTH_KM, HEIGHT_KM)
    in_region = regions[rng.integers(len(regions), size=count)] + rng.normal(0, 45, (count, 2))
    anywhere = rng.uniform(0, 1, (count, 2)) * (WIDTH_KM, HEIGHT_KM)
    town_at = np.where(rng.random((count, 1)) < 0.55, in_region, anywhere)
    people = 2e6 / np.arange(1, count + 1) ** 0.8
    chosen = np.sort(rng.choice(count, customers, False, people**0.7 / (people**0.7).sum()))
    customer_at, depot_at = town_at[chosen], town_at[rng.choice(count, depots, False)]

    demand = people[chosen] ** 0.75 * rng.lognormal(0, 0.5, customers)
    total = 1100 * (customers / 150) ** 0.4
    capacity = np.round(total / rented * 1.05 * rng.uniform(1 - spread, 1 + spread, depots))
    demand = np.minimum(demand * total / demand.sum(), 0.6 * capacity.mean())
    demand = np.maximum(np.round(demand, decimals), 1)
    minimum = np.floor(demand * 0.3 * 10**decimals) / 10**decimals
    probability = rng.uniform(0.004, 0.017, depots) * min(30 / depots, 1)

    distance = 1.25 * np.linalg.norm(depot_at[:, None] - customer_at, axis=2) + 5
    density = _density(town_at, people)
    along = [
        density(depot_at[:, None] * (1 - at) + customer_at * at) for at in np.linspace(0, 1, 9)
    ]
    cost = distance * rng.uniform(0.9, 1.1, distance.shape)
    return Problem(
        depots=Depots(
            **sites("D", depot_at),
            capacity=capacity,
            rental_cost=np.round(90 * capacity * rng.uniform(0.75, 1.25, depots)),
            disruption_probability=np.round(probability, 5),
            inventory_risk=density(depot_at) * 2e-7 * rng.uniform(0.5, 1.5, depots),
            inventory_cost=rng.uniform(4, 8, depots),
            status=("may",) * depots,
        ),
        customers=Customers(
            **sites("C", customer_at),
            demand=demand,
            minimum_demand=minimum,
            shortage_penalty=rng.choice([1, 2, 5], customers) * cost.mean(),
        ),
        lanes=Lanes(
            cost=cost,
            risk=distance * np.mean(along, axis=0) * 2e-8,
            is_open=np.ones(cost.shape, bool),
            distance=distance,
        ),
        settings=Settings(**settings),
        name=f"towns-{depots}x{customers}-{seed}",
    )


def _density(town_at: np.ndarray, people: np.ndarray):
    """People for each square km, as a function of [..., 2] places."""
    bins = [np.arange(-300, side + 300, RADIUS_KM) for side in (WIDTH_KM, HEIGHT_KM)]
    grid = np.histogram2d(*town_at.T, bins, weights=people)[0] / RADIUS_KM**2
    for axis in (0, 1):
        grid = (2 * grid + np.roll(grid, 1, axis) + np.roll(grid, -1, axis)) / 4

    def at(places: np.ndarray) -> np.ndarray:
        cells = ((places + 300) // RADIUS_KM).astype(int)
        return 10 + grid[cells[..., 0], cells[..., 1]]

    return at


def in_litres(problem: Problem) -> Problem:
    """For a case whose amounts have three decimals."""
    depots, customers, lanes = problem.depots, problem.customers, problem.lanes
    return replace(
        problem,
        depots=replace(
            depots,
            capacity=depots.capacity * 1000,
            inventory_risk=depots.inventory_risk / 1000,
            inventory_cost=depots.inventory_cost / 1000,
        ),
        customers=replace(
            customers,
            demand=np.round(customers.demand * 1000),
            minimum_demand=np.round(customers.minimum_demand * 1000),
            shortage_penalty=customers.shortage_penalty / 1000,
        ),
        lanes=replace(lanes, cost=lanes.cost / 1000, risk=lanes.risk / 1000),
    )


KINDS = {
    "small": lambda seed: towns(10, 60, seed, rented=3.5),
    "plain": lambda seed: towns(20, 150, seed),
    "roomy": lambda seed: towns(30, 200, seed, rented=2.8),
    "lean": lambda seed: towns(20, 150, seed, budget_margin=0.02),
    "multiple": lambda seed: towns(25, 200, seed, sourcing="multiple"),
    "tenths": lambda seed: towns(20, 150, seed, decimals=1),
    "litres": lambda seed: in_litres(towns(15, 100, seed, decimals=3)),
    "tight": lambda seed: towns(15, 100, seed, rented=6.2, spread=0.08),
    "expected": lambda seed: towns(20, 150, seed, probability_model="expected"),
    "reserve": lambda seed: towns(15, 100, seed, rented=4.3, reserve_stock=True),
    "national": lambda seed: towns(50, 500, seed, rented=9.5),
    "many": lambda seed: towns(40, 200, seed, rented=12),
    "crowded": lambda seed: towns(80, 1000, seed, rented=72, spread=0.02),
    "huge": lambda seed: towns(100, 2000, seed, rented=11),
}


def shaped(kind: str, seed: int) -> Problem:
    return replace(KINDS[kind](seed), name=f"{kind}-{seed}")


def with_rule(problem: Problem, rule: str) -> Problem:
    """The case with one of the rules of operations, set so that it matters."""
    depots, customers, lanes = problem.depots, problem.customers, problem.lanes
    distance = lanes.cost if lanes.distance is None else lanes.distance
    apart = np.abs(distance[:, None] - distance).mean(axis=2)
    nearest = np.argsort(apart, axis=1, kind="stable")
    if rule == "shared outages":
        size = 2 if len(depots) < 10 else 3
        down = np.array([np.isin(range(len(depots)), nearest[i, :size]) for i in (0, 3)])
        floods = Outages(ids=("Flood", "Storm"), probability=np.array([0.02, 0.01]), takes_out=down)
        return replace(problem, shared_outages=floods)
    if rule == "distance limits":
        ranked, third = np.sort(distance, axis=0), max(len(depots) // 3, 2)
        limits = {
            "max_distance": ranked[third - 1].max(),
            "max_outage_distance": ranked[third + 1].max(),
        }
        return replace(problem, lanes=replace(lanes, distance=distance)).under(**limits)
    if rule == "options":
        labels = [""] * len(depots)
        for i in range(1, len(depots), 4):
            if not labels[i] and not labels[nearest[i, 1]]:
                labels[i] = labels[nearest[i, 1]] = f"Site {i}"
        return replace(problem, depots=replace(depots, option_of=tuple(labels)))
    if rule == "shortage risk":
        return replace(
            problem, customers=replace(customers, shortage_risk=2 * lanes.risk.mean(axis=0))
        )
    return problem.under(keep_customers=True)


RULES = ("shared outages", "keep_customers", "distance limits", "options", "shortage risk")
