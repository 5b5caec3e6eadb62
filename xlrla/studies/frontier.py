"""What does more budget buy?"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from xlrla.model.result import Result
from xlrla.model.study import Chart, Column, Study
from xlrla.model.wording import percent
from xlrla.solver.instance import depots_of
from xlrla.solver.job import Job
from xlrla.studies import common

# The steps are found downwards from each of these margins, so the nearest ones come first.
SWEEPS = (0.1, 0.3, None)

COLUMNS = {
    "margin": Column("Margin", "share"),
    "budget": Column("Budget", "money"),
    **common.PLAN_COLUMNS,
    "price": Column("Price of each unit of risk avoided", "money"),
    **common.PROOF_COLUMN,
}


def study(job: Job, margins: Iterable[float] | None = None) -> Study:
    if margins is None:
        points = _efficient(list(_steps(job)))
    else:
        points = _at_margins(job, common.shares("margins", margins))
    ordered = sorted(points, key=lambda point: point.budget or 0)
    prices = [None, *(_price(*pair) for pair in pairwise(ordered))]
    rows = [_row(point, price) for point, price in zip(ordered, prices, strict=True)]
    table = common.table("The least risk at each budget", rows, COLUMNS)
    job.clock.heading = ""
    return Study(
        title="Frontier",
        question="What does more budget buy?",
        findings=tuple(_findings(ordered, to_the_end=margins is None and not job.clock.expired())),
        result=job.least_risk() if job.cheapest.best else points[0],
        results=tuple(points),
        data=[
            {**point.to_dict(), "margin": row["margin"], "price": row["price"]}
            for point in points
            for row in [rows[ordered.index(point)]]
        ],
        tables=(table,),
        charts=(Chart("Risk against budget", "line", table, "budget", ("risk",)),),
    )


def _at_margins(job: Job, margins: list[float]) -> list[Result]:
    """Solved upwards, so that each point starts from the last one's plan and cannot be riskier."""
    rising, found = sorted(set(margins)), {}
    for done, margin in enumerate(rising):
        job.clock.heading = f"Margin {percent(margin)}"
        if job.cheapest.best is None:
            return [job.at_margin(margin)] * len(margins)
        with job.clock.within(2 * job.clock.left / (len(rising) - done + 1)):
            found[margin] = job.at_margin(margin)
    return [found[margin] for margin in margins]


def _steps(job: Job) -> Iterator[Result]:
    """Each best plan, and then the best at a budget that just rules out that plan's depots."""
    clock = job.clock
    if job.cheapest.best is None:
        yield job.at_margin(0.0)
        return
    least = job.cheapest.best.cost
    with clock.within(clock.left / 4):
        yield job.at_margin(0.0)
    covered = least  # The steps up to this budget are known.
    for sweep in SWEEPS:
        margin, top = sweep, covered
        while not clock.expired():
            clock.heading = "No budget" if margin is None else f"Margin {percent(margin)}"
            with clock.within(clock.left / 2):
                point = job.at_margin(margin)
            assert point.evaluation
            top = max(top, point.budget or 0)
            yield point
            depots = depots_of(point.evaluation.plan)
            alone = job.solver.least_cost_of(depots)  # type: ignore[attr-defined]
            below = alone.bound * (1 - 1e-7)
            if below <= covered or not least:
                break
            margin = below / least - 1
        covered = top


def _efficient(points: list[Result]) -> list[Result]:
    """The cheapest point, and each set's safest. A point's budget becomes what its plan costs."""
    cheapest = points[0]
    kept: list[Result] = []
    if cheapest.evaluation is None:
        return points
    for point in sorted(points[1:], key=lambda one: (one.cost, one.risk)):
        last = (kept or [cheapest])[-1]
        if (point.risk or 0) < (last.risk or 0) * (1 - 1e-9):
            if kept and last.rented == point.rented:
                kept.pop()
            kept.append(_at_own_cost(point))
    return [cheapest, *kept]


def _at_own_cost(point: Result) -> Result:
    margin = max(common.change(point.cost, point.minimum_cost) or 0.0, 0.0)
    return replace(point, problem=point.problem.under(budget_margin=margin), budget=point.cost)


def _price(lower: Result, higher: Result) -> float | None:
    if lower.evaluation is None or higher.evaluation is None:
        return None
    avoided = lower.evaluation.risk - higher.evaluation.risk
    paid = higher.evaluation.cost - lower.evaluation.cost
    return paid / avoided if avoided > 1e-9 * lower.evaluation.risk else None


def _row(point: Result, price: float | None) -> dict[str, Any]:
    margin = point.problem.settings.budget_margin
    return {"margin": margin, "budget": point.budget, **common.plan_row(point), "price": price}


def _findings(points: list[Result], to_the_end: bool) -> Iterator[str]:
    first, last, problem = points[0], points[-1], points[0].problem
    if first.evaluation is None or last.evaluation is None:
        yield common.why_no_plan(first)
        return
    yield (
        f"Renting {common.depots(first)} gives a risk of "
        f"{problem.settings.risk_text(first.evaluation.risk)}, for "
        f"{problem.settings.money_text(first.evaluation.cost)}."
    )
    steps = [(price, pair[1]) for pair in pairwise(points) if (price := _price(*pair)) is not None]
    if not steps:
        yield "More budget buys no less risk." if to_the_end else "These budgets give equal risk."
        return
    price, point = min(steps, key=lambda step: step[0])
    yield (
        f"The best-value step is to a margin of {percent(point.problem.settings.budget_margin)}, "
        f"with {common.depots(point)}: {problem.settings.money_text(price)} for each unit of risk "
        "avoided."
    )
    risk = common.more_or_less(common.change(last.risk, first.risk), "risk")
    cost = common.more_or_less(common.change(last.cost, first.cost), "cost")
    end = "The most that any budget buys is" if to_the_end else "The highest budget buys"
    yield f"{end} {risk}, for {cost}."
