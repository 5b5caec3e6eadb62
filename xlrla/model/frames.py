"""An evaluated plan as tables."""

import numpy as np
import pandas as pd

from xlrla.model.evaluation import Evaluation, shortages
from xlrla.model.plan import NORMAL
from xlrla.model.problem import Floats, Problem

STOCK = [
    "depot",
    "stock",
    "capacity",
    "customers",
    "rental_cost",
    "inventory_cost",
    "inventory_risk",
]
ALLOCATION = ["customer", "depot", "amount", "transport_cost", "transport_risk"]
CONTINGENCY = [
    "failed_depot",
    *ALLOCATION,
    "normal_depot",
    "moved",
    "demand",
    "shortage",
    "penalty",
]
SCENARIOS = ["scenario", "probability", "transport_risk", "transport_cost", "shortage", "penalty"]
SCENARIOS += ["shortage_risk", "moved_from_working"]


def stock_frame(problem: Problem, evaluation: Evaluation) -> pd.DataFrame:
    depots, plan = problem.depots, evaluation.plan
    columns = [
        depots.ids,
        plan.stock,
        depots.capacity,
        (plan.normal > 0).sum(axis=1),
        depots.rental_cost,
        depots.inventory_cost * plan.stock,
        depots.inventory_risk * plan.stock,
    ]
    frame = pd.DataFrame(dict(zip(STOCK, columns, strict=True)))
    if depots.options:
        frame["site"] = depots.option_of
    return frame[plan.rented].reset_index(drop=True)


def allocation_frame(problem: Problem, evaluation: Evaluation) -> pd.DataFrame:
    return _deliveries(problem, evaluation.plan.normal)[ALLOCATION]


def contingency_frame(problem: Problem, evaluation: Evaluation) -> pd.DataFrame:
    """A customer with several depots has its demand, shortage and penalty on its first row."""
    plan, customers, ids = evaluation.plan, problem.customers, problem.depots.ids
    usual = np.array([", ".join(ids[i] for i in np.flatnonzero(to)) for to in plan.normal.T])
    frames = []
    for failed, shipments in sorted(plan.outages.items()):
        rows = _deliveries(problem, shipments)
        i, j = rows["i"].to_numpy(), rows["j"].to_numpy()
        first = ~rows["j"].duplicated().to_numpy()
        short = shortages(problem, shipments)[j] * first
        rows = rows.assign(
            failed_depot=problem.outages.ids[failed],
            normal_depot=usual[j],
            moved=(rows["amount"].to_numpy() > 0) & (plan.normal[i, j] == 0),
            demand=customers.demand[j] * first,
            shortage=short,
            penalty=customers.shortage_penalty[j] * short,
        )
        frames.append(rows[CONTINGENCY])
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=CONTINGENCY)


def scenario_frame(problem: Problem, evaluation: Evaluation) -> pd.DataFrame:
    rows = [
        [NORMAL if one.failed is None else problem.outages.ids[one.failed]]
        + [getattr(one, column) for column in SCENARIOS[1:]]
        for one in (evaluation.normal, *evaluation.outages)
    ]
    return pd.DataFrame(rows, columns=SCENARIOS)


def _deliveries(problem: Problem, shipments: Floats) -> pd.DataFrame:
    """A row for each delivery, and one with no depot for a customer that gets nothing."""
    listed = shipments != 0
    listed[0] |= ~listed.any(axis=0)
    j, i = np.nonzero(listed.T)
    amounts = shipments[i, j]
    return pd.DataFrame(
        {
            "i": i,
            "j": j,
            "customer": np.array(problem.customers.ids)[j],
            "depot": np.where(amounts != 0, np.array(problem.depots.ids)[i], ""),
            "amount": amounts,
            "transport_cost": problem.lanes.cost[i, j] * amounts,
            "transport_risk": problem.lanes.risk[i, j] * amounts,
        }
    )
