"""Making and running SCIP models, so that they stay quiet, keep to the clock and can be stopped."""

import ctypes
import math
import threading
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
import pyscipopt.scip
from pyscipopt import LP, SCIP_LPPARAM, Expr, Model, Variable
from pyscipopt.scip import Term

from xlrla.model.problem import Floats
from xlrla.solver.clock import Clock

AT_LOWER, BASIC, AT_UPPER = 0, 1, 2  # A column's or a row's place in a basis.
# SCIP's own tolerance, and so the closest that a bound of its making comes to an exact one.
TOLERANCE = 1e-6
# Any finer, and SCIP may ask its LP solver for what that refuses aloud.
FINEST_TOLERANCE = 2e-7
# With more steps than this in all, the tolerance no longer tells one whole step from the next.
MOST_WHOLE_STEPS = 2e5
POLL_EVERY = 0.05
# SCIP cannot be interrupted inside an LP. After this long it is left to end by itself.
PATIENCE = 1.0
# The clock is checked after so many pivots × columns. Slices of time would make runs differ.
WORK_IN_A_SLICE = 30_000_000
MOST_PIVOTS = 50  # For each row and column. With figures of very mixed sizes, simplex can cycle.


@cache
def silence_errors() -> None:
    """SCIP prints its errors whatever a model's settings, and PySCIPOpt has no switch for that.

    Each is raised as an exception too. On Windows, the function is only found in SCIP's own DLL.
    """
    extension = Path(pyscipopt.scip.__file__)
    for library in (extension, *extension.parents[1].glob("pyscipopt.libs/libscip*.dll")):
        with suppress(OSError, AttributeError):
            ctypes.CDLL(str(library)).SCIPmessageSetErrorPrinting(None, None)


def new_model() -> Model:
    silence_errors()
    model = Model()
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)
    return model


def amount_unit(total_steps: float) -> float:
    """The steps in one unit of a variable. Where that is not 1, amounts are rounded afterwards."""
    if total_steps <= MOST_WHOLE_STEPS:
        return 1.0
    return float(2.0 ** math.ceil(math.log2(total_steps / 1e4)))


def linear(terms: Iterable[tuple[Variable, float]]) -> Expr:
    """A sum of distinct variables, built several times faster than by `quicksum`."""
    return Expr({Term(variable): factor for variable, factor in terms})


def values(model: Model, variables: Iterable[Variable]) -> Floats:
    """In the best solution, which must exist."""
    solution = model.getBestSol()
    assert solution is not None
    return np.array([solution[variable] for variable in variables], dtype=float)


def solve_lp(lp: LP, clock: Clock) -> Literal["optimal", "infeasible", "unsolved"]:
    silence_errors()
    columns = lp.ncols()
    pivots_left = MOST_PIVOTS * (columns + lp.nrows())
    in_a_slice = min(max(WORK_IN_A_SLICE // (columns + 1000), 20), pivots_left)
    lp.setIntParam(SCIP_LPPARAM.LPITLIM, in_a_slice)
    while pivots_left > 0 and not clock.expired():
        try:
            lp.solve()
        except Exception:  # PySCIPOpt raises nothing narrower.
            break
        clock.spend(2e-4 + columns * (4e-7 + 1e-8 * lp.getNIterations()))
        if lp.isOptimal():
            return "optimal"
        if lp.getDualRay() is not None:
            return "infeasible"
        if lp.getNIterations() == 0:
            break
        pivots_left -= lp.getNIterations()
    return "unsolved"


class Run:
    """SCIP at work on a thread of its own. It does not hold Python's lock."""

    def __init__(self, model: Model, seconds: float) -> None:
        self.model, self._failed = model, False
        model.setParam("limits/time", min(model.getSolvingTime() + seconds, 1e9))
        self._thread = threading.Thread(target=self._work, name="xlrla-scip", daemon=True)
        self._thread.start()

    def wait(self, clock: Clock) -> bool:
        """Until it ends or the clock does. If False, it failed: leave the model alone."""
        try:
            while self._thread.is_alive() and not clock.expired():
                self._thread.join(POLL_EVERY)
        finally:
            sound = self.stop()
        return sound

    def stop(self) -> bool:
        for _ in range(round(PATIENCE / POLL_EVERY)):
            if not self._thread.is_alive():
                break
            with suppress(Exception):  # Refused between two of SCIP's stages.
                self.model.interruptSolve()
            self._thread.join(POLL_EVERY)
        return not self._thread.is_alive() and not self._failed

    def _work(self) -> None:
        try:
            self.model.optimizeNogil()
        except Exception:  # PySCIPOpt raises nothing narrower.
            self._failed = True


def optimize(model: Model, clock: Clock) -> bool:
    """Solve while minding the clock. If False, it has neither a bound nor a solution to give."""
    return not clock.expired() and Run(model, clock.left).wait(clock)
