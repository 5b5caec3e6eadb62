"""The whole model as one MIP in SCIP: the second opinion, the tests' reference and the baseline."""

from xlrla.solver.full_mip.solving import MipSolver

__all__ = ["MipSolver"]
