"""How near given stock can come to customers' needs."""

from dataclasses import dataclass

import numpy as np
from pyscipopt import Variable

from xlrla.model.problem import Flags, Floats
from xlrla.model.steps import tidy
from xlrla.solver import scip
from xlrla.solver.clock import Clock
from xlrla.solver.instance import Network

WORTH = 1e5  # Of a step delivered. Penalties add up to 0.01, which only decides between equals.
LOOSE_CUSTOMERS = 40


@dataclass(frozen=True, eq=False)
class Shortfall:
    short: Floats  # For each customer, as an amount.
    proven: bool


def least_shortfall(
    network: Network, stock: Floats, needs: Floats, clock: Clock
) -> Shortfall | None:
    """Miss the needs by as little as can be, cutting those with the lowest penalty first."""
    wanted, held = needs[network.served] / network.step, stock / network.step
    lanes = network.is_open & (held > 0)[:, None] & (wanted > 0)
    split = _deliver(network, lanes, held, wanted, clock, single=False)
    if split is None:
        return None
    sent, proven = split
    if network.single and ((sent > 0).sum(axis=0) > 1).any():
        # Most customers can stay where they are. If that loses nothing, no other plan does better.
        most = sent.sum()
        stays = (sent > 0).sum(axis=0) <= 1
        stays[np.argsort(np.where(wanted > 0, wanted, np.inf))[:LOOSE_CUSTOMERS]] = False
        whole = _deliver(
            network, np.where(stays, sent > 0, lanes), held, wanted, clock, single=True
        )
        if whole is None or whole[0].sum() < most * (1 - 1e-7):
            whole = _deliver(network, lanes, held, wanted, clock, single=True)
        if whole is None:
            return None
        sent, proven = whole
    short = np.zeros(len(needs))
    short[network.served] = np.maximum(wanted - sent.sum(axis=0), 0).round(4) * network.step
    return Shortfall(tidy(short), proven)


def _deliver(
    network: Network, lanes: Flags, held: Floats, wanted: Floats, clock: Clock, *, single: bool
) -> tuple[Floats, bool] | None:
    model = scip.new_model(network)
    penalty_rank = np.argsort(np.argsort(network.cost.shortage, kind="stable")) / len(wanted)
    amounts: dict[tuple, Variable] = {
        (i, j): model.addVar(ub=wanted[j], obj=-WORTH - 0.01 * penalty_rank[j])
        for i, j in np.argwhere(lanes).tolist()
    }
    for i in np.flatnonzero(lanes.any(axis=1)):
        model.addCons(scip.linear((amounts[i, j], 1) for j in np.flatnonzero(lanes[i])) <= held[i])
    for j in np.flatnonzero(lanes.sum(axis=0) > 1):
        offers = [amounts[i, j] for i in np.flatnonzero(lanes[:, j])]
        model.addCons(scip.linear((offer, 1) for offer in offers) <= wanted[j])
        if single:
            picked = [model.addVar(vtype="B") for _ in offers]
            model.addCons(scip.linear((one, 1) for one in picked) <= 1)
            for offer, one in zip(offers, picked, strict=True):
                model.addCons(offer <= wanted[j] * one)
    model.setParam("limits/absgap", 0.01 * wanted.sum() * single)
    if not scip.optimize(model, clock) or not model.getNSols():
        return None
    sent = np.zeros(lanes.shape)
    sent[lanes] = scip.values(model, amounts.values())
    return np.where(sent > 1e-6, sent, 0), model.getStatus() in ("optimal", "gaplimit")
