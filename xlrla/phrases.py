"""What the sheets and the report both say about a plan, worded once so that they agree."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from xlrla.model.evaluation import Scenario
from xlrla.model.problem import Problem
from xlrla.model.result import Result
from xlrla.model.steps import is_multiple
from xlrla.model.study import Column, Table
from xlrla.model.wording import amount, counted, listing, with_unit


def rented_options(result: Result) -> list[str]:
    """The rented depots. An option is 'site (id)', unless its id names the site already."""
    site_of = dict(zip(result.problem.depots.ids, result.problem.depots.option_of, strict=True))
    return [
        depot if site_of[depot].casefold() in depot.casefold() else f"{site_of[depot]} ({depot})"
        for depot in result.rented
    ]


def depot_list(problem: Problem, depots: Iterable[int]) -> str:
    """'D2, D4 and D5'"""
    return listing(problem.depots.ids[i] for i in depots)


def is_shared(problem: Problem, scenario: Scenario) -> bool:
    return scenario.failed is not None and scenario.failed >= len(problem.depots)


def outage_id(problem: Problem, outage: Scenario) -> str:
    """That of the failed depot, or of the shared outage."""
    assert outage.failed is not None
    return problem.outages.ids[outage.failed]


def scenario_name(problem: Problem, scenario: Scenario) -> str:
    """'Normal round', 'D2 fails' or 'Flood'."""
    if scenario.failed is None:
        return "Normal round"
    name = outage_id(problem, scenario)
    return name if is_shared(problem, scenario) else f"{name} fails"


def plan_warnings(result: Result) -> list[str]:
    """Those about this plan come before those about the input, as a list may be cut short."""
    about_input = result.problem.warnings
    return [str(one) for one in sorted(result.warnings, key=lambda one: one in about_input)]


def advice_when_stopped(result: Result) -> str:
    """What to do when a solve has ended with no plan, and no proof that there is none."""
    settings = result.problem.settings
    if result.stop_reason == "interrupted":
        return "Solve again, and let it run."
    if result.stop_reason == "numerical":
        other = "auto" if settings.method == "mip" else "mip"
        return (
            "More time will not help. Look for figures that are far larger or smaller than the "
            f"rest, such as a cost typed to forbid a lane, or solve again with method = {other}."
        )
    return f"Solve again with a longer time_limit: it was {amount(settings.time_limit)} seconds."


def what_can_fail(problem: Problem) -> str:
    if not problem.shared_outages:
        return "At most one depot fails at a time, and all of its stock is lost."
    return (
        "A round has at most one outage: a depot fails on its own, or a shared outage "
        f"({listing(problem.shared_outages.ids, 5)}) takes out all of its depots at once. "
        "All of their stock is lost."
    )


def how_sites_count(problem: Problem) -> str:
    """In the published model's probability of a normal round. Empty if no site has options."""
    return "A site counts once, with its least reliable option." if problem.depots.options else ""


def risk_of_shortage(problem: Problem) -> str:
    if problem.customers.shortage_risk.any():
        return (
            "Goods that are not delivered carry no transport risk. They carry their customer's "
            "shortage risk instead, where one is given."
        )
    return "Goods that are not delivered carry no transport risk."


def operating_rules(problem: Problem) -> list[str]:
    """A sentence for each rule in force that the published model lacks, shared outages aside."""
    rules = [_distance_rule(problem, in_outage=when) for when in (False, True)]
    if problem.settings.keep_customers:
        rules.append(
            "In an outage, a customer whose own depot works may be cut, but is not moved."
            if problem.settings.sourcing == "single"
            else "In an outage, a customer gets no more from other depots than the failed ones "
            "normally bring it."
        )
    with_choice = [site for site, options in problem.depots.options.items() if options[1:]]
    if with_choice:
        each = "each of " if with_choice[1:] else ""
        rules.append(f"At most one option is rented at {each}{listing(with_choice, 6)}.")
    return list(filter(None, rules))


def _distance_rule(problem: Problem, *, in_outage: bool) -> str:
    name = "max_outage_distance" if in_outage else "max_distance"
    limit, when = getattr(problem.settings, name), "an outage" if in_outage else "a normal round"
    own = int(np.isfinite(getattr(problem.customers, name)).sum())
    whose = "a limit of its own" if own == 1 else "limits of their own"
    if limit is None:
        have = "has" if own == 1 else "have"
        return f"For distance in {when}, {counted(own, 'customer')} {have} {whose}." if own else ""
    but = f", except to {counted(own, 'customer')} with {whose}" if own else ""
    longest = with_unit(amount(limit), _distance_unit(problem))
    return f"In {when}, no delivery goes a distance of more than {longest}{but}."


def distance_column(problem: Problem) -> Column | None:
    """For lists of deliveries, if distances are limited or the user gave them lane by lane."""
    limits = [problem.distance_limits(in_outage=when) for when in (False, True)]
    wanted = np.isfinite(limits).any() or problem.lanes.origin == "lanes"
    if problem.lanes.distance is None or not wanted:
        return None
    unit = _distance_unit(problem)
    return Column(f"Distance ({unit})" if unit else "Distance", "number")


def _distance_unit(problem: Problem) -> str:
    """Lengths that come from coordinates are in km. The user's own are in any unit."""
    return "km" if problem.lanes.origin in ("coordinates", "matrices") else ""


def with_averages_rounded(table: Table, problem: Problem) -> Table:
    """Planned amounts are shown with all their decimals. Expected ones are shown as any number."""
    columns = dict(table.columns)
    for key, column in table.columns.items():
        if column.quantity == "amount":
            values = pd.to_numeric(table.frame[key], errors="coerce").to_numpy(float)
            if not is_multiple(values[np.isfinite(values)], problem.step).all():
                columns[key] = Column(column.title(problem.settings), "number")
    return replace(table, columns=columns)
