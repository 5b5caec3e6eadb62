"""What if more goes wrong than the plan allows for?"""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Any

import numpy as np

from xlrla.model.evaluation import Evaluation
from xlrla.model.problem import Problem
from xlrla.model.steps import tidy
from xlrla.model.study import Chart, Column, Study, Table
from xlrla.model.wording import amount, listing, percent, with_unit
from xlrla.solver.instance import DepotSet, Network, depots_of
from xlrla.solver.job import Job
from xlrla.solver.subproblem.shortfall import least_shortfall
from xlrla.studies import common

Trial = dict[str, Any]

RISES = (0.1, 0.25, 0.5)
COLUMNS = {
    "who_failed": Column("Failed depots"),
    "stock_left": Column("Stock left", "amount"),
    "minimums": Column("Minimums", "amount"),
    "verdict": Column("Minimums met"),
    "missed": Column("Missed by", "amount"),
    "who_is_short": Column("Who is short"),
}


def study(job: Job, rises: Iterable[float] = RISES) -> Study:
    rises, clock = common.shares("rises", rises), job.clock
    with clock.within(clock.left / 2):
        result = job.solve()
    evaluation, problem = result.evaluation, result.problem
    pairs: list[Trial] = []
    risen: list[Trial] = []
    findings, worst = [common.why_no_plan(result)], None
    if evaluation:
        rented = depots_of(evaluation.plan)
        pairs = list(_trials(job, evaluation, combinations(rented, 2), [0.0]))
        risen = list(_trials(job, evaluation, [(), *((one,) for one in rented)], rises))
        worst = _worst_outage(problem, evaluation)
        findings = list(_findings(problem, worst, pairs, risen))
    by_pair = _table(problem, "Two depots fail at once", pairs, COLUMNS)
    by_rise = _table(problem, "Demand rises", risen, {"rise": Column("Rise", "share"), **COLUMNS})
    chart = Chart(
        "Stock left when two depots fail", "bar", by_pair, "who_failed", ("stock_left", "minimums")
    )
    return Study(
        title="Stress",
        question="What if more goes wrong than the plan allows for?",
        findings=tuple(findings),
        result=result,
        data={"plan": result.to_dict(), "worst_outage": worst, "pairs": pairs, "rises": risen},
        tables=(by_pair, by_rise),
        charts=(chart,) if pairs else (),
    )


def _trials(
    job: Job, evaluation: Evaluation, failures: Iterable[DepotSet], rises: list[float]
) -> Iterator[Trial]:
    problem, failures = job.problem, list(failures)
    customers = problem.customers
    for rise in rises:
        needs = customers.minimum_demand * (1 + rise)
        for failed in failures:
            ids = [problem.depots.ids[i] for i in failed]
            job.clock.begin(f"Without {listing(ids) or 'a failure'}, demand up {percent(rise)}")
            stock = evaluation.plan.stock.copy()
            stock[list(failed)] = 0
            with job.clock.within(job.clock.left / 4):
                found = least_shortfall(Network(problem), stock, needs, job.clock)
            if found is None:
                continue
            yield {
                "failed": ids,
                "rise": rise,
                "stock_left": float(tidy(stock.sum())),
                "minimums": float(tidy(needs.sum())),
                "met": not found.short.any(),
                "missed": float(tidy(found.short.sum())),
                "short": {
                    customers.ids[j]: float(found.short[j]) for j in np.flatnonzero(found.short)
                },
                "proven": found.proven,
            }


def _worst_outage(problem: Problem, evaluation: Evaluation) -> Trial:
    worst = evaluation.worst_outage
    assert worst and worst.failed is not None
    depot = problem.depots.ids[worst.failed]
    return {"depot": depot, "shortage": worst.shortage, "penalty": worst.penalty}


def _tons(problem: Problem, value: float) -> str:
    return with_unit(amount(value), problem.settings.amount_unit)


def _table(problem: Problem, title: str, trials: list[Trial], columns: dict[str, Column]) -> Table:
    rows = [
        {
            **trial,
            "who_failed": " and ".join(trial["failed"]) or "None",
            "verdict": "Yes" if trial["met"] else "No" if trial["proven"] else "No (not proven)",
            "who_is_short": listing(
                f"{customer} ({_tons(problem, short)})"
                for customer, short in trial["short"].items()
            ),
        }
        for trial in trials
    ]
    return common.table(title, rows, columns)


def _findings(
    problem: Problem, worst: Trial, pairs: list[Trial], risen: list[Trial]
) -> Iterator[str]:
    yield (
        f"The worst single outage is that of {worst['depot']}: "
        f"{_tons(problem, worst['shortage'])} goes undelivered."
    )
    if missed := [trial for trial in pairs if not trial["met"]]:
        pair = max(missed, key=lambda trial: trial["missed"])
        yield (
            f"Minimums are missed in {len(missed)} of {len(pairs)} double failures. The worst is "
            f"{listing(pair['failed'])}, by {_tons(problem, pair['missed'])}."
        )
    elif pairs:
        yield f"Minimums can be met in each of the {len(pairs)} double failures tried."
    if missed := [trial for trial in risen if not trial["met"]]:
        first = min(missed, key=lambda trial: (trial["rise"], -trial["missed"]))
        when = f"when {first['failed'][0]} fails" if first["failed"] else "with no failure"
        yield (
            f"If demand and minimums rise by {percent(first['rise'])}, the minimums are missed by "
            f"{_tons(problem, first['missed'])} {when}."
        )
    elif risen:
        most = percent(max(trial["rise"] for trial in risen))
        yield f"The stock covers the minimums in any one outage even if they rise by {most}."
