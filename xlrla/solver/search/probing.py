"""Which sets to try long before the tree reaches them, for the sake of a good plan."""

from dataclasses import replace

import numpy as np

from xlrla.solver.bounds.node import NodeBound, NodeBounder
from xlrla.solver.instance import DepotSet
from xlrla.solver.search.incumbent import Context

PROBED_LANES = 120_000  # In the sets of one batch of nodes.
FAR_OFF = 0.06  # A best plan this far above the nodes' bounds is worth bounding a few again.
BOUNDED_AGAIN = 4
TIGHTER = 0.02  # About the share by which a node's bound understates a set's use of the limit.


def likely_sets(
    context: Context, bounder: NodeBounder, found: list[NodeBound], seen: set[DepotSet]
) -> dict[DepotSet, float]:
    """New sets that the best of these nodes lean to, each with its node's price of the limit."""
    incumbent, network, goal = context.incumbent, context.incumbent.network, context.incumbent.goal
    found = sorted(found, key=lambda one: one.bound)
    if goal.limited and found and incumbent.value > found[0].bound * (1 + FAR_OFF):
        # Their own sets would mostly be just over the limit. These bounds are not kept.
        tighter, nodes = replace(goal, limit=goal.limit * (1 - TIGHTER)), found[:BOUNDED_AGAIN]
        with context.clock.timing("nodes"):
            found = bounder.bound(
                tighter, [one.node for one in nodes], incumbent.cutoff, context.clock
            )
    sets: dict[DepotSet, float] = {}
    lanes = 0
    for one in found:
        if lanes >= PROBED_LANES:
            break
        depots = one.likeliest_set
        is_new = depots not in seen and depots not in sets
        if is_new and network.large_enough(np.array([depots]))[0]:
            sets[depots] = one.limit_price
            lanes += len(depots) ** 2 * len(network.demand)
    return sets
