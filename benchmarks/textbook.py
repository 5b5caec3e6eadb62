"""The textbook model of capacitated location with single sourcing, in SCIP and in HiGHS.

Each solver gives its best cost, which is infinite if it has no plan, and its bound.
"""

import math

import numpy as np
from pyscipopt import Model

from benchmarks.highs import in_highs
from xlrla.model.problem import Problem
from xlrla.solver.scip import linear, new_model


def location_model(problem: Problem) -> Model:
    depots, demand, model = problem.depots, problem.customers.demand, new_model()
    costs = (problem.lanes.cost + depots.inventory_cost[:, None]) * demand
    supplies = np.empty(costs.shape, object)
    for i, capacity in enumerate(depots.capacity):
        rented = model.addVar(vtype="B", obj=depots.rental_cost[i])
        for j, cost in enumerate(costs[i]):
            supplies[i, j] = model.addVar(vtype="B", obj=cost)
            model.addCons(supplies[i, j] <= rented)
        model.addCons(linear(zip(supplies[i], demand, strict=True)) <= capacity * rented)
    for lanes in supplies.T:
        model.addCons(linear((one, 1) for one in lanes) == 1)
    return model


def by_scip(problem: Problem) -> tuple[float, float]:
    model, settings = location_model(problem), problem.settings
    model.setParams({"limits/gap": settings.gap, "limits/time": settings.time_limit})
    model.optimize()
    return model.getObjVal() if model.getNSols() else math.inf, model.getDualbound()


def by_highs(problem: Problem) -> tuple[float, float]:
    settings = problem.settings
    highs = in_highs(location_model(problem), settings.gap, settings.time_limit)
    info, found = highs.getInfo(), highs.getSolution().value_valid
    return info.objective_function_value if found else math.inf, info.mip_dual_bound
