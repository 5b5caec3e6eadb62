"""A plan for the tiny case, small enough to score on paper."""

import numpy as np

from xlrla.model.plan import Plan

NONE = (0, 0, 0, 0)


def plan(
    rented=(1, 0, 1),
    stock=(7, 0, 7),
    normal=((4, 3, 0, 0), NONE, (0, 0, 2, 5)),
    without_d1=(NONE, NONE, (1, 1, 0, 5)),
    without_d2=None,
    without_d3=((4, 1, 0, 2), NONE, NONE),
):
    outages = enumerate((without_d1, without_d2, without_d3))
    return Plan(
        np.array(rented, bool),
        np.array(stock, float),
        np.array(normal, float),
        {failed: np.array(sent, float) for failed, sent in outages if sent is not None},
    )
