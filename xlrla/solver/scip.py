"""Making and running SCIP models, so that they stay quiet, keep to the clock and can be stopped."""

import threading
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
from pyscipopt import Expr, Model, Variable
from pyscipopt.scip import Term

from xlrla.model.problem import Floats
from xlrla.solver.clock import Clock
from xlrla.solver.instance import Network

FINEST_TOLERANCE = 1e-9
POLL_EVERY = 0.05
# SCIP cannot be interrupted inside an LP. After this long it is left to end by itself.
PATIENCE = 1.0


def new_model(network: Network) -> Model:
    model = Model()
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)
    if network.total > 1e5:
        # The tolerance is relative, and must stay well below one step.
        model.setParam("numerics/feastol", max(0.1 / network.total, FINEST_TOLERANCE))
    return model


def linear(terms: Iterable[tuple[Variable, float]]) -> Expr:
    """A sum of distinct variables, built several times faster than by `quicksum`."""
    return Expr({Term(variable): factor for variable, factor in terms})


def values(model: Model, variables: Iterable[Variable]) -> Floats:
    """In the best solution, which must exist."""
    solution = model.getBestSol()
    assert solution is not None
    return np.array([solution[variable] for variable in variables], dtype=float)


def optimize(model: Model, clock: Clock) -> bool:
    """Solve on another thread while this one minds the clock. If False, leave the model alone."""
    if clock.expired():
        return False
    model.setParam("limits/time", min(clock.left, 1e9))
    failures: list[Exception] = []

    def work() -> None:
        try:
            model.optimizeNogil()
        except Exception as failure:  # PySCIPOpt raises nothing narrower.
            failures.append(failure)

    worker = threading.Thread(target=work, name="xlrla-scip", daemon=True)
    worker.start()
    try:
        while worker.is_alive() and not clock.expired():
            worker.join(POLL_EVERY)
    finally:
        for _ in range(round(PATIENCE / POLL_EVERY)):
            if not worker.is_alive():
                break
            with suppress(Exception):  # Refused between two of SCIP's stages.
                model.interruptSolve()
            worker.join(POLL_EVERY)
    return not worker.is_alive() and not failures
