"""The least that one round can score with so many depots, whichever they are."""

from typing import NamedTuple

import numpy as np

from xlrla.model.problem import Floats
from xlrla.solver.bounds.lagrangian import Charges, Locations, Prices, bound_locations
from xlrla.solver.instance import PROHIBITIVE, Measure, Network


class Floors(NamedTuple):
    """An outage scores at least `outage` - `level` × the failed depot's normal load."""

    normal: float
    outage: float
    level: float


def floors(network: Network, measure: Measure, count: int) -> Floors:
    demand, allowed = network.demand, network.allowed
    normal = 0.0
    if network.expected:
        lane = np.where(network.normal_open, measure.lane, PROHIBITIVE)
        normal = max(_least_round(lane[allowed], demand, count), 0.0)
    if count < 2 or not network.probability.any():
        return Floors(normal, 0.0, 0.0)
    # Pay `level` for each step shipped. Then customers above it take their minimum, the rest all.
    lane = np.where(network.outage_open, measure.lane - measure.shortage, PROHIBITIVE)[allowed]
    nearest = np.sort(_greedy_nearest(lane, demand, count - 1))
    cut_share = min(network.total / count / max(network.total - network.total_minimum, 1), 1)
    level = float(nearest[int((len(nearest) - 1) * (1 - cut_share))])
    level = level if level < PROHIBITIVE else 0.0
    level = max(level, 0.0) if network.reserve else level
    priced = (lane - level) * np.where(lane > level, network.minimum / demand, 1)
    outage = _least_round(priced, demand, count - 1) + measure.shortage @ demand
    return Floors(normal, float(outage + level * network.total), level)


def _greedy_nearest(lane: Floats, demand: Floats, count: int) -> Floats:
    """What each customer pays with a good choice of so many depots."""
    nearest = np.full(len(demand), PROHIBITIVE)
    for _ in range(count):
        nearest = np.minimum(nearest, lane[(np.minimum(lane, nearest) @ demand).argmin()])
    return nearest


def _least_round(lane: Floats, demand: Floats, count: int) -> float:
    depots = np.zeros((1, len(lane)))
    cases = Locations(
        count=np.array([count]),
        chosen=depots > 0,
        free=depots == 0,
        capacity=depots + demand.sum(),
        demand=demand,
        objective=Charges(np.zeros(1), depots, lane[None]),
    )
    nearest = _greedy_nearest(lane, demand, count)
    nearest = np.where(nearest < PROHIBITIVE * 1e-10, nearest, 0)
    start = Prices(nearest[None], depots, np.zeros(1))
    return float(bound_locations(cases, start, np.inf, rounds=60, stride=1.0).bound[0])
