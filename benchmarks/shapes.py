"""The tables for networks shaped like real ones. Limits are multiples of T."""

import math
import time

import xlrla
from benchmarks.bench import CASES, Bench, Rows, met, records
from benchmarks.measure import Measurement, measure
from benchmarks.towns import RULES, shaped, with_rule
from xlrla.examples import BEIJING
from xlrla.model.problem import Problem
from xlrla.model.result import Result
from xlrla.model.wording import percent

FINE, COARSE, ROUGH = 1e-4, 1e-3, 1e-2
LIMITS = (0.25, 1.0, 3.0)
# For each kind, the gaps to prove and their limits. The finest is last.
TARGETS = {
    **dict.fromkeys(("small", "plain", "roomy", "lean", "multiple"), ((FINE, 0.25),)),
    **dict.fromkeys(
        ("tenths", "litres", "tight", "expected", "reserve"), ((COARSE, 0.5), (FINE, 3.0))
    ),
    "national": ((COARSE, 1.0),),
    "many": ((ROUGH, 3.0),),
}


def _size(problem: Problem) -> str:
    return f"{len(problem.depots)} × {len(problem.customers):,}"


def _within(bench: Bench, problem: Problem, gap: float, multiple: float) -> Measurement:
    """A proof under one of the shorter `LIMITS` stands for the longer."""
    shorter = LIMITS[: LIMITS.index(multiple)] if multiple in LIMITS else ()
    runs = (bench.run(problem, gap, one) for one in shorter)
    return next((run for run in runs if run.proven), None) or bench.run(problem, gap, multiple)


def towns(bench: Bench) -> Rows:
    shared = ["Real towns" for _ in CASES.glob("towns-plain")]
    yield ["Kind", "Size", "Gap", "Limit", *shared, *(f"Seed {n}" for n in bench.seeds), "Met"]
    for kind, targets in TARGETS.items():
        cases = list(bench.cases(kind))
        for gap, multiple in targets:
            runs = [_within(bench, case, gap, multiple) for case in cases]
            proven = sum(run.proven_in(multiple * bench.unit) for run in runs)
            target = _size(cases[-1]), percent(gap), bench.limit(multiple)
            yield [kind, *target, *(run.outcome for run in runs), f"{proven} of {len(runs)}"]


def quality(bench: Bench) -> Rows:
    columns = (f"{what} at {bench.limit(one)}" for one in LIMITS for what in ("Excess", "Gap"))
    yield ["Case", *columns, "Within 1% at T/4"]
    proven = 0
    for kind, targets in TARGETS.items():
        for case in bench.cases(kind):
            runs = [_within(bench, case, targets[-1][0], multiple) for multiple in LIMITS]
            if runs[0].proven:
                proven += 1
                continue
            plans = _known_plans(bench, case, [run.result for run in runs])
            excesses = [_excess(run.result, plans) for run in runs]
            cells = (
                cell
                for run, excess in zip(runs, excesses, strict=True)
                for cell in (f"{excess:.2%}" if excess < math.inf else "", run.gap)
            )
            yield [case.name, *cells, met(excesses[0] <= 0.01)]
    yield [f"The other {proven}, proven by T/4", *[""] * 2 * len(LIMITS), "yes"]


def _known_plans(bench: Bench, case: Problem, results: list[Result]) -> list[tuple[float, float]]:
    """The cost and risk of each. A budget above that of the longest run gets a run of its own."""
    results = [one for one in results if one.evaluation]
    looser = {
        one.budget
        for one in results
        if one.gap > COARSE and one.budget > results[-1].budget * (1 + COARSE)
    }
    for budget in looser:
        results.append(measure(case.under(budget=budget, gap=COARSE, time_limit=bench.unit)).result)
    recorded = [row for row in records(CASES / "towns.csv") if row["case"] == case.name]
    plans = [(float(row["budget"]), float(row["risk"])) for row in recorded]
    return plans + [(one.cost, one.risk) for one in results if one.evaluation]


def _excess(result: Result, plans: list[tuple[float, float]]) -> float:
    """Over the least risk of any plan that the result's own budget affords."""
    if result.evaluation is None:
        return math.inf
    afforded = [risk for cost, risk in plans if cost <= result.budget * (1 + 1e-6)]
    return result.risk / min([result.risk, *afforded]) - 1


def large(bench: Bench) -> Rows:
    yield ["Case", "Size", "Limit", "Took (s)", "First plan (s)", "Gap", "Memory (MB)", "Met"]

    def cells(run: Measurement) -> list[str]:
        first_plan = f"{run.first_plan:.1f}" if run.result.evaluation else ""
        return [f"{run.seconds:.1f}", first_plan, run.gap, f"{run.megabytes:,.0f}"]

    crowded, huge = (shaped(kind, bench.seeds[0]) for kind in ("crowded", "huge"))
    for case in (*map(xlrla.read, CASES.glob("rent-70-of-80")), crowded, huge):
        run = bench.run(case, FINE, 6)
        in_time = run.result.gap is not None and run.first_plan <= bench.unit
        verdict = met(in_time and run.result.gap < 0.05 and run.megabytes < 2000)
        yield [case.name, _size(case), bench.limit(6), *cells(run), verdict]
    stopped = measure(huge, stop_after=bench.unit)
    verdict = met(stopped.result.gap is not None)
    yield [huge.name, _size(huge), f"Stop at {bench.limit(1)}", *cells(stopped), verdict]


def frontier(bench: Bench) -> Rows:
    yield ["Case", "Took (s)", "Points", f"Complete in {bench.limit(3)}"]
    for case in list(bench.cases("plain"))[:2]:
        start = time.perf_counter()
        study = xlrla.frontier(case, gap=COARSE, time_limit=3 * bench.unit)
        seconds = time.perf_counter() - start
        verdict = met(study.complete and seconds <= 3 * bench.unit)
        yield [case.name, f"{seconds:.1f}", str(len(study.results)), verdict]


def operations(bench: Bench) -> Rows:
    cases = [(xlrla.read(BEIJING), FINE, 0.25), (next(bench.cases("plain")), ROUGH, 3.0)]
    targets = (f"{case.name}, {percent(gap)} in {bench.limit(one)}" for case, gap, one in cases)
    yield ["Rule", *targets, "Met"]
    for rule in RULES:
        runs = [
            measure(with_rule(case, rule).under(gap=gap, time_limit=multiple * bench.unit))
            for case, gap, multiple in cases
        ]
        verdict = met(all(run.proven_in(run.result.problem.settings.time_limit) for run in runs))
        yield [rule, *(run.outcome for run in runs), verdict]
