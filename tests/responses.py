"""Responses to lay out."""

import numpy as np

from tests.cases import tiny
from tests.operations import flooded
from xlrla import respond
from xlrla.model.response import Response, ResponsePlan


def flood_day():
    """Only D3 works, and it holds 3 t where the minimums come to 4 t."""
    result = flooded()
    return respond(result.problem, "Flood", plan=result, stock={"D3": 3})


def no_plan():
    return respond(tiny(budget=1.0), "D1")


def response_of(result, down, shipments):
    """With these deliveries, so that nothing is solved."""
    plan = result.evaluation.plan
    dispatch = ResponsePlan(
        problem=result.problem,
        down=np.isin(np.arange(len(plan.stock)), down),
        stock=plan.stock,
        normal=plan.normal,
        shipments=np.array(shipments, float),
        proven=(),
    )
    failed = tuple(result.problem.depots.ids[i] for i in down)
    return Response(
        title="Response",
        question=f"{failed[0]} is down: what do we ship?",
        findings=("Every customer gets its minimum.", *[dispatch.verdict] * 4),
        result=result,
        data=None,
        failed=failed,
        dispatch=dispatch,
    )
