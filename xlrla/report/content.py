"""A result and its studies as a template's variables."""

import datetime
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from xlrla import phrases
from xlrla.model.evaluation import Evaluation
from xlrla.model.result import Result
from xlrla.model.study import Study
from xlrla.model.wording import listing
from xlrla.report import tables, variables
from xlrla.report.figures.charts import parts_chart, study_charts
from xlrla.report.scenarios import Scenarios
from xlrla.version import __version__

DEFAULT_TITLE = "Depot and contingency plan"


def describe(result: Result, studies: Iterable[Study], logo: str | None) -> variables.Report:
    problem, diagnosis, settings = result.problem, result.diagnosis, result.problem.settings
    return variables.Report(
        title=settings.title or DEFAULT_TITLE,
        company=settings.company,
        logo=logo,
        date=datetime.date.today().isoformat(),
        version=__version__,
        case=variables.Case(
            name=problem.name,
            depots=len(problem.depots),
            customers=len(problem.customers),
            shared_outages=len(problem.shared_outages),
            demand=float(problem.customers.demand.sum()),
            lanes=problem.lanes.origin,
            fingerprint=problem.fingerprint,
            warnings=tuple(phrases.plan_warnings(result)),
            rules=tuple(phrases.operating_rules(problem)),
        ),
        settings={name: _plain(value) for name, value in asdict(settings).items()},
        settings_table=tables.settings_table(problem),
        status=result.status,
        verdict=result.verdict,
        budget=_plain(result.budget),
        minimum_cost=_plain(result.minimum_cost),
        bound=_plain(result.bound),
        gap=_plain(result.gap),
        notes=result.notes,
        cause=diagnosis.cause if diagnosis else None,
        remedies=tuple(remedy.message for remedy in diagnosis.remedies) if diagnosis else (),
        plan=_plan(result, result.evaluation) if result.evaluation else None,
        studies=tuple(map(_study, studies)),
        _own=_for_our_templates(result),
    )


def _for_our_templates(result: Result) -> dict[str, str | bool]:
    distance = phrases.distance_column(result.problem)
    return {
        "rented": listing(phrases.rented_options(result)),
        "what_can_fail": phrases.what_can_fail(result.problem),
        "risk_of_shortage": phrases.risk_of_shortage(result.problem),
        "how_sites_count": phrases.how_sites_count(result.problem),
        "advice_when_stopped": phrases.advice_when_stopped(result),
        "distance_heading": distance.heading if distance else "",
        "routes": bool(result.problem.lanes.routes),
    }


def _plan(result: Result, evaluation: Evaluation) -> variables.Plan:
    scenarios = Scenarios(result, evaluation)
    outages = {outage: scenarios.describe(outage) for outage in evaluation.outages}
    worst = evaluation.worst_outage
    return variables.Plan(
        risk=evaluation.risk,
        cost=evaluation.cost,
        expected_shortage=evaluation.expected_shortage,
        risk_parts=evaluation.risk_parts,
        cost_parts=evaluation.cost_parts,
        risk_chart=parts_chart("Where the risk comes from", evaluation.risk_parts),
        cost_chart=parts_chart("Where the money goes", evaluation.cost_parts),
        depots=tuple(scenarios.depots[i] for i in np.flatnonzero(evaluation.plan.rented)),
        normal=scenarios.describe(evaluation.normal),
        outages=tuple(outages.values()),
        worst_outage=outages[worst] if worst else None,
        breaches=tuple(breach.message for breach in evaluation.breaches),
        lanes=tables.lane_tables(result.problem, evaluation.plan),
    )


def _study(study: Study) -> variables.Study:
    problem, settings = study.result.problem, study.result.problem.settings
    charts = [
        replace(chart, table=phrases.with_averages_rounded(chart.table, problem))
        for chart in study.charts
    ]
    rounded = [phrases.with_averages_rounded(table, problem) for table in study.tables]
    return variables.Study(
        title=study.title,
        question=study.question,
        findings=study.findings,
        complete=bool(study.complete),
        charts=tuple(figure for chart in charts for figure in study_charts(chart, settings)),
        tables=tuple(part for table in rounded for part in tables.laid_out(table, settings)),
    )


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
