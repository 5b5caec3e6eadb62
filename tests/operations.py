"""A plan, small enough to check on paper, that uses every rule of real operations."""

from dataclasses import replace

import numpy as np

from tests.cases import tiny
from xlrla.model.evaluation import evaluate_plan
from xlrla.model.outages import Outages
from xlrla.model.plan import Plan
from xlrla.model.result import Result

FLOOD = 4  # Its index among the outages.


def flooded(**settings):
    """Rents D1, D2 and D3, where D3 and D4 are the options at Heath. Flood takes out D1 and D2.

    When D1 fails, C3 is moved from D2, which still works. Storm hits no rented depot.
    """
    problem = tiny(
        capacity=(10, 10, 10, 20),
        rental=(100, 120, 150, 200),
        probability=(0.1, 0.05, 0.05, 0.01),
        inventory_risk=(1, 2, 1, 1),
        inventory_cost=(1, 1, 2, 2),
        cost=((1, 2, 6, 7), (5, 4, 2, 3), (7, 6, 3, 1), (7, 6, 3, 1)),
        risk=((2, 3, 8, 9), (6, 5, 4, 8), (9, 7, 2, 1), (9, 7, 2, 1)),
        **{"max_distance": 25.0, **settings},
    )
    events = Outages(
        ids=("Flood", "Storm"),
        probability=np.array([0.02, 0.03]),
        takes_out=np.array([[1, 1, 0, 0], [0, 0, 0, 1]], bool),
    )
    problem = replace(
        problem,
        depots=replace(problem.depots, option_of=("", "", "Heath", "Heath")),
        customers=replace(problem.customers, shortage_risk=np.array([0.0, 0, 30, 0])),
        lanes=replace(problem.lanes, origin="lanes", distance=problem.lanes.cost * 10 + 0.5),
        shared_outages=events,
    )
    none = [0, 0, 0, 0]
    normal = np.array([[4, 3, 0, 0], [0, 0, 2, 0], [0, 0, 0, 5], none], float)
    outages = {
        0: [none, [1, 1, 0, 0], [0, 0, 2, 3], none],
        1: [[4, 3, 0, 0], none, [0, 0, 2, 3], none],
        2: [[2, 3, 0, 2], [0, 0, 2, 0], none, none],
        FLOOD: [none, none, [2, 1, 0, 2], none],
    }
    stock = normal.sum(axis=1)
    plan = Plan(stock > 0, stock, normal, {s: np.array(sent, float) for s, sent in outages.items()})
    evaluation = evaluate_plan(problem, plan)
    status = "infeasible" if evaluation.breaches else "feasible"
    return Result(problem=problem, status=status, evaluation=evaluation)
