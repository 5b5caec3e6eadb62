"""The lengths that distance limits need. Any that a case does not give come from coordinates."""

from dataclasses import replace

import numpy as np

from xlrla.inputs.findings import Findings
from xlrla.inputs.lanes.derived import great_circle
from xlrla.inputs.tables.labels import quoted
from xlrla.model.errors import Place
from xlrla.model.problem import Flags, Floats, Lanes, Problem
from xlrla.model.wording import counted

LIMITS = ("max_distance", "max_outage_distance")


def limit_in_force(problem: Problem) -> str | None:
    """The name of a distance limit that a setting or a customer has."""
    for name in LIMITS:
        if np.isfinite(problem.distance_limits(in_outage=name != LIMITS[0])).any():
            return name
    return None


def with_lengths(problem: Problem, place: Place | None, findings: Findings) -> Problem:
    """With a length for each open lane that has a limit, or else a fault at `place`."""
    lanes = problem.lanes
    limits = [problem.distance_limits(in_outage=when) for when in (False, True)]
    given = np.where(lanes.is_open, np.nan, 0.0) if lanes.distance is None else lanes.distance
    needed = np.isnan(given) & lanes.is_open & np.isfinite(limits).any(axis=0)
    if not needed.any():
        return problem
    distance = np.where(np.isnan(given), _estimates(problem), given)
    if (unknown := needed & np.isnan(distance)).any():
        i, j = np.argwhere(unknown)[0]
        first = f"{quoted(problem.depots.ids[i])} to {quoted(problem.customers.ids[j])}"
        lack = f"none is given for {counted(int(unknown.sum()), 'lane')}, such as {first}"
        way = (
            "Fill in the column distance of Lanes"
            if lanes.origin == "lanes"
            else "Give the lanes in Lanes, with its column distance, in place of the matrices"
        )
        message = (
            f"{limit_in_force(problem)} needs the length of each lane, but {lack}. {way}. "
            "Or give each depot and customer its latitude and longitude, for an estimate in km."
        )
        findings.fault(message, place)
    return replace(problem, lanes=replace(lanes, distance=distance))


def estimated(problem: Problem) -> Flags:
    """The lanes whose length `with_lengths` supplied."""
    lanes = problem.lanes
    if lanes.distance is None or lanes.origin not in ("matrices", "lanes"):
        return np.zeros_like(lanes.is_open)
    return (lanes.distance == _estimates(problem)) & (lanes.distance > 0)


def without_estimates(problem: Problem) -> Lanes:
    """The lanes as the case gave them, ready for other settings."""
    lanes, supplied = problem.lanes, estimated(problem)
    if lanes.distance is None or not supplied.any():
        return lanes
    given = np.where(supplied, np.nan, lanes.distance)
    return replace(lanes, distance=given if (given > 0).any() else None)


def _estimates(problem: Problem) -> Floats:
    return great_circle(problem.depots, problem.customers) * problem.settings.detour_factor
