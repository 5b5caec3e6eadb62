"""A result and its studies as a template's variables."""

import datetime
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from xlrla.model.evaluation import Evaluation
from xlrla.model.result import Result
from xlrla.model.study import Study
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
            demand=float(problem.customers.demand.sum()),
            lanes=problem.lanes.origin,
            fingerprint=problem.fingerprint,
            warnings=tuple(map(str, problem.warnings)),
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
    )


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
    settings = study.result.problem.settings
    return variables.Study(
        title=study.title,
        question=study.question,
        findings=study.findings,
        complete=bool(study.complete),
        charts=tuple(figure for chart in study.charts for figure in study_charts(chart, settings)),
        tables=tuple(part for table in study.tables for part in tables.laid_out(table, settings)),
    )


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
