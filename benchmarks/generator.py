"""Seeded regional networks with the proportions of the Beijing case."""

import numpy as np

from xlrla.model.problem import Customers, Depots, Lanes, Problem
from xlrla.model.settings import Settings

SIDE_KM = 110.0
KM_PER_DEGREE = 111.2


def network(depots: int, customers: int, seed: int, **settings: object) -> Problem:
    rng = np.random.default_rng([depots, customers, seed])
    towns = rng.uniform(0.15, 0.85, (4, 2)) * SIDE_KM
    depot_at = rng.uniform(0.05, 0.95, (depots, 2)) * SIDE_KM
    in_town = towns[rng.integers(len(towns), size=customers)] + rng.normal(0, 14, (customers, 2))
    anywhere = rng.uniform(0, SIDE_KM, (customers, 2))
    customer_at = np.where(rng.random((customers, 1)) < 0.5, in_town, anywhere)

    demand = rng.integers(3, 10, customers).astype(float)
    minimum = np.maximum(np.round(demand * rng.uniform(0.2, 0.42, customers)), 1)
    # Three or four depots are needed of ten, and about seven of fifty.
    capacity = np.round(demand.sum() / (2.7 + 0.085 * depots) * rng.uniform(0.88, 1.12, depots))
    probability = rng.exponential(1, depots) + 0.15
    probability *= rng.uniform(0.16, 0.24) / probability.sum()

    distance = np.linalg.norm(depot_at[:, None] - customer_at, axis=2)
    cost = np.round(4 + distance * rng.uniform(1.0, 1.35, distance.shape)) * 10
    risk = np.round((60 + 0.36 * cost) * rng.uniform(0.8, 1.2, distance.shape))
    return Problem(
        depots=Depots(
            **sites("D", depot_at),
            capacity=capacity,
            rental_cost=np.round(480 * capacity * rng.uniform(0.75, 1.25, depots), -2),
            disruption_probability=np.round(probability, 4),
            inventory_risk=rng.integers(6, 13, depots).astype(float),
            inventory_cost=rng.integers(10, 15, depots).astype(float),
            status=("may",) * depots,
        ),
        customers=Customers(
            **sites("C", customer_at),
            demand=demand,
            minimum_demand=minimum,
            shortage_penalty=rng.integers(30, 39, customers) * 10.0,
        ),
        lanes=Lanes(cost=cost, risk=risk, is_open=np.ones(cost.shape, bool)),
        settings=Settings(**settings),
        name=f"{depots}x{customers}-{seed}",
    )


def sites(prefix: str, at: np.ndarray) -> dict:
    return {
        "ids": tuple(f"{prefix}{n + 1}" for n in range(len(at))),
        "names": ("",) * len(at),
        "latitude": np.round(39.5 + at[:, 1] / KM_PER_DEGREE, 5),
        "longitude": np.round(115.8 + at[:, 0] / KM_PER_DEGREE / np.cos(np.radians(40)), 5),
    }
