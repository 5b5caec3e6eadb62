"""Problems built straight from arrays, for tests that are not about reading."""

import csv
from pathlib import Path

import numpy as np
import pytest

from xlrla.examples import BEIJING as BEIJING
from xlrla.model.outages import Outages
from xlrla.model.plan import Plan
from xlrla.model.problem import Customers, Depots, Lanes, Problem
from xlrla.model.settings import Settings

PUBLISHED_PLAN = Path(__file__).parent / "data" / "beijing-published-plan.csv"
SHARED = Path(__file__).parents[2] / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs third-party data in ../shared")


def _sites(prefix, count):
    return {
        "ids": tuple(f"{prefix}{n + 1}" for n in range(count)),
        "names": ("",) * count,
        "latitude": np.full(count, np.nan),
        "longitude": np.full(count, np.nan),
    }


def tiny(
    capacity=(10, 10, 10),
    rental=(100, 120, 150),
    probability=(0.1, 0.05, 0.05),
    inventory_risk=(1, 2, 1),
    inventory_cost=(1, 1, 2),
    status=None,
    demand=(4, 3, 2, 5),
    minimum=(1, 1, 0, 2),
    penalty=(10, 10, 20, 10),
    cost=((1, 2, 6, 7), (5, 4, 2, 3), (7, 6, 3, 1)),
    risk=((2, 3, 8, 9), (6, 5, 4, 8), (9, 7, 2, 1)),
    closed=(),
    option_of=(),
    shared=(),
    shortage_risk=(),
    distance=None,
    own_max_distance=(),
    own_max_outage_distance=(),
    **settings,
):
    """Three depots and four customers, small enough to check on paper. Any part can be changed.

    Each of `shared` is an outage's probability and the indices of its depots.
    """
    cost, risk = np.array(cost, float), np.array(risk, float)
    is_open = np.ones(cost.shape, bool)
    for lane in closed:
        is_open[tuple(lane)] = False
    return Problem(
        depots=Depots(
            **_sites("D", len(capacity)),
            capacity=np.array(capacity, float),
            rental_cost=np.array(rental, float),
            disruption_probability=np.array(probability, float),
            inventory_risk=np.array(inventory_risk, float),
            inventory_cost=np.array(inventory_cost, float),
            status=tuple(status or ("may",) * len(capacity)),
            option_of=tuple(option_of),
        ),
        customers=Customers(
            **_sites("C", len(demand)),
            demand=np.array(demand, float),
            minimum_demand=np.array(minimum, float),
            shortage_penalty=np.array(penalty, float),
            shortage_risk=np.array(shortage_risk, float),
            max_distance=np.array(own_max_distance, float),
            max_outage_distance=np.array(own_max_outage_distance, float),
        ),
        lanes=Lanes(
            cost=cost * is_open,
            risk=risk * is_open,
            is_open=is_open,
            distance=None if distance is None else np.array(distance, float),
        ),
        shared_outages=Outages(
            ids=tuple(f"E{n + 1}" for n in range(len(shared))),
            probability=np.array([chance for chance, _ in shared], float),
            takes_out=np.array([np.isin(range(len(capacity)), down) for _, down in shared], bool),
        ),
        settings=Settings(**{"gap": 0.0, **settings}),
        name="tiny",
    )


def published_plan(beijing):
    """The plan in the paper's Tables 11 to 14."""
    depots, customers = beijing.depots.ids, beijing.customers.ids
    shipments = {}
    with PUBLISHED_PLAN.open() as lines:
        for row in csv.DictReader(lines):
            sent = shipments.setdefault(row["scenario"], np.zeros((len(depots), len(customers))))
            sent[depots.index(row["depot"]), customers.index(row["customer"])] = row["amount"]
    normal = shipments.pop("normal")
    outages = {depots.index(failed): sent for failed, sent in shipments.items()}
    return Plan(normal.any(axis=1), normal.sum(axis=1), normal, outages)
