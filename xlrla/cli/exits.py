"""The command's exit codes."""

DONE, FAILED, BAD_INPUT, INFEASIBLE, STOPPED = range(5)
BY_STATUS = {"optimal": DONE, "feasible": DONE, "infeasible": INFEASIBLE, "stopped": STOPPED}
