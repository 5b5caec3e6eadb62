"""The least that one round can score with so many depots, whichever they are."""

from typing import NamedTuple

import numpy as np

from xlrla.model.problem import Floats
from xlrla.solver.bounds.lagrangian import Charges, Locations, Prices, bound_locations
from xlrla.solver.instance import CLOSED, ROUNDING, Measure, Network


class Floors(NamedTuple):
    """An outage scores at least `outage` - `reward` × the failed depot's normal load."""

    normal: float
    outage: float
    reward: float


def floors(network: Network, measure: Measure, count: int) -> Floors:
    demand, allowed = network.demand, network.allowed
    normal = 0.0
    if network.expected:
        lane = np.where(network.normal_open, measure.lane, CLOSED)
        normal = max(_least_round(lane[allowed], demand, count), 0.0)
    if count < 2 or not network.outages.probability.any():
        return Floors(normal, 0.0, 0.0)
    # With a reward for each step shipped, some customers take their minimum, and the rest all.
    lane, flexible = (
        np.where(network.outage_open, measure.lane, CLOSED)[allowed],
        demand - network.minimum,
    )
    loss = _greedy_nearest(lane, demand, count - 1) - measure.shortage
    order = np.argsort(-loss)
    last = min(int((flexible[order].cumsum() < network.total / count).sum()), len(order) - 1)
    reward = float(loss[order[last]]) if loss[order[last]] < CLOSED / 2 else 0.0
    reward = max(reward, 0.0) if network.reserve else reward
    price = lane - reward
    priced = (price * network.minimum + np.minimum(price, measure.shortage) * flexible) / demand
    outage = _least_round(priced, demand, count - 1) + reward * network.total
    return Floors(normal, float(outage - 10 * ROUNDING * abs(reward) * network.total), reward)


def _greedy_nearest(lane: Floats, demand: Floats, count: int) -> Floats:
    """What each customer pays with a good choice of so many depots."""
    nearest = np.full(len(demand), CLOSED)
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
    nearest = np.where(nearest < CLOSED * 1e-20, nearest, 0)
    start = Prices(nearest[None], depots, np.zeros(1))
    beyond = 2 * np.abs(nearest) @ demand
    if beyond == 0:
        return float(np.minimum(lane.min(axis=0), 0) @ demand)
    return float(bound_locations(cases, start, beyond, rounds=60, step_size=1.0).bound[0])
