"""The solver's tables in docs/performance.md. Each function yields a heading and then its rows."""

import csv
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np

import xlrla
from benchmarks.generator import network
from benchmarks.measure import Measurement, measure
from xlrla.examples import BEIJING
from xlrla.model.problem import Problem
from xlrla.model.wording import number, percent

Rows = Iterator[list[str]]

CASES = Path(__file__).parents[2] / "shared" / "cases"  # Other people's, so not in the project.
SEEDS = range(1, 6)
PHASES = {
    "Search": ("local_search", "branches", "sets"),
    "LP": ("lp",),
    "SCIP": ("scip",),
    "Check": ("check",),
}


def _median_of(runs: int, problem: Problem) -> Measurement:
    return sorted((measure(problem) for _ in range(runs)), key=lambda one: one.seconds)[runs // 2]


def side_by_side() -> Rows:
    yield ["Case", "Default (s)", "SCIP (s)", "HiGHS (s)", "× SCIP", "× HiGHS", "Risks differ by"]
    problems = [xlrla.read(BEIJING), *(network(10, 50, seed) for seed in SEEDS[:3])]
    problems += [xlrla.read(path) for path in CASES.glob("net-10x50-1")]
    ratios = []
    for problem in problems:
        problem = problem.under(time_limit=600.0)
        runs = [_median_of(5, problem), measure(problem, "scip"), measure(problem, "highs")]
        ratios.append([run.seconds / runs[0].seconds for run in runs[1:]])
        risks = [run.result.risk for run in runs]
        yield [
            problem.name,
            *(run.time for run in runs),
            *(f"{ratio:,.0f}" for ratio in ratios[-1]),
            percent(round(max(risks) / min(risks) - 1, 7)),
        ]
    means = (f"{geometric_mean(column):,.0f}" for column in zip(*ratios, strict=True))
    yield ["Geometric mean", "", "", "", *means, ""]


def scale() -> Rows:
    yield [
        *("Depots × customers", "Margin", "Proven", "Median (s)", "Slowest (s)"),
        *PHASES,
        *("First plan (s)", "Memory (MB)"),
    ]
    sizes = [(10, 50, 0.1), (10, 100, 0.1), (12, 120, 0.02), (15, 200, 0.1), (15, 200, 0.01)]
    for depots, customers, margin in [*sizes, (20, 300, 0.1), (30, 500, 0.1), (50, 1000, 0.1)]:
        runs = [measure(network(depots, customers, seed, budget_margin=margin)) for seed in SEEDS]
        total = sum(run.seconds for run in runs)
        spent = [
            sum(run.result.seconds.get(phase, 0) for run in runs for phase in phases)
            for phases in PHASES.values()
        ]
        yield [
            f"{depots} × {customers:,}",
            percent(margin),
            f"{sum(run.result.status == 'optimal' for run in runs)} of {len(runs)}",
            *(f"{pick(run.seconds for run in runs):.2f}" for pick in (median, max)),
            *(f"{seconds / total:.0%}" for seconds in spent),
            f"{max(run.first_plan for run in runs):.1f}",
            f"{max(run.megabytes for run in runs):.0f}",
        ]


def limits() -> Rows:
    yield [
        "Depots × customers",
        "Seed",
        "Ended by",
        "Took (s)",
        "First plan (s)",
        "Gap",
        "Least cost",
        "Memory (MB)",
    ]
    for depots, customers, seed, limit, stop in [
        (50, 1000, 1, 5.0, None),
        (60, 300, 1, 300.0, None),
        (60, 300, 2, 300.0, None),
        (70, 1400, 1, 300.0, None),
        (100, 2000, 1, 300.0, None),
        (100, 2000, 1, 300.0, 30.0),
    ]:
        run = measure(network(depots, customers, seed, time_limit=limit), stop_after=stop)
        ends = {
            "interrupted": f"Stop at {stop or 0:.0f} s",
            "time_limit": f"A limit of {limit:.0f} s",
        }
        result = run.result
        yield [
            f"{depots} × {customers:,}",
            str(seed),
            ends.get(result.stop_reason, "Proof"),
            f"{run.seconds:.1f}",
            f"{run.first_plan:.1f}",
            "no plan" if result.gap is None else percent(result.gap),
            "unproven" if result.notes or result.gap is None else "proven",
            f"{run.megabytes:.0f}",
        ]


def rules() -> Rows:
    yield ["Beijing with", "Seconds", "Risk"]
    case = xlrla.read(BEIJING)
    depots, customers, lanes = case.depots, case.customers, case.lanes
    is_open = np.random.default_rng(1).random(lanes.is_open.shape) > 0.1
    closed = replace(lanes, is_open=is_open, cost=lanes.cost * is_open, risk=lanes.risk * is_open)
    status = ("must", "cannot", *depots.status[2:])
    in_full = replace(case, customers=replace(customers, minimum_demand=customers.demand))
    variants = {
        "The published rules": case,
        "`gap = 0`": case.under(gap=0.0),
        "D1 must, D2 cannot": replace(case, depots=replace(depots, status=status)),
        "`min_depots = 4`": case.under(min_depots=4),
        "`max_depots = 3`, at a 60% margin": case.under(max_depots=3, budget_margin=0.6),
        "A tenth of the lanes closed": replace(case, lanes=closed),
        "`sourcing = multiple`": case.under(sourcing="multiple"),
        "`reserve_stock = yes`": case.under(reserve_stock=True),
        "A reserve, and minimum = demand": in_full.under(reserve_stock=True),
        "`probability_model = expected`": case.under(probability_model="expected"),
        "`amount_step = 0.1`": case.under(amount_step=0.1),
    }
    for name, problem in variants.items():
        run = _median_of(3, problem)
        yield [name, run.time, number(run.result.risk)]


def known() -> Rows:
    """Each figure against the one in expected.csv, whose risk holds at the budget beside it."""
    yield ["Case", "Whole job (s)", "Least cost against known", "Risk against known"]
    for path in CASES.glob("expected.csv"):
        for row in csv.DictReader(path.read_text().splitlines()):
            problem = xlrla.read(CASES / row["case"])
            if row["case"].startswith("holmberg"):
                problem = problem.under(objective="cost", gap=0.0)
            run = measure(problem)
            risk = row["risk"] and xlrla.solve(problem, budget=row["budget"]).risk
            pairs = ((run.result.minimum_cost, row["minimum_cost"]), (risk, row["risk"]))
            excess = (
                value and percent(round(found / float(value) - 1, 6)) for found, value in pairs
            )
            yield [row["case"], run.time, *excess]
