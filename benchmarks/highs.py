"""The printed model in HiGHS: SCIP writes it out, and takes the solution back for the evaluator."""

import tempfile
from pathlib import Path

import highspy
from pyscipopt import Model

from xlrla.solver.full_mip import MipSolver


class HighsSolver(MipSolver):
    def optimize(self, model: Model, strict: bool) -> tuple[bool, float, bool]:
        highs = highspy.Highs()
        highs.silent()
        with self.clock.timing("build"), tempfile.TemporaryDirectory() as scratch:
            path = str(Path(scratch) / "model.mps")
            model.writeProblem(path, verbose=False)
            highs.readModel(path)
        highs.setOptionValue("mip_rel_gap", self.gap)
        highs.setOptionValue("time_limit", self.clock.left)
        if strict:
            highs.setOptionValue("mip_feasibility_tolerance", 1e-9)
        with self.clock.timing("highs"):
            highs.run()
        ended, solution = highspy.HighsModelStatus, highs.getSolution()
        if solution.value_valid:
            values = dict(zip(highs.getLp().col_names_, solution.col_value, strict=True))
            taken = model.createSol()
            for variable in model.getVars():
                taken[variable] = values[variable.name]
            model.addSol(taken)
        proven = highs.getModelStatus() in (ended.kOptimal, ended.kInfeasible)
        return solution.value_valid, highs.getInfo().mip_dual_bound, proven
