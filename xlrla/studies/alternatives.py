"""What are the next best depots, if a lease falls through?"""

from collections.abc import Iterator
from dataclasses import replace

from xlrla.model.result import Result
from xlrla.model.study import Chart, Column, Study
from xlrla.model.wording import counted
from xlrla.solver.instance import depots_of
from xlrla.solver.job import Job
from xlrla.studies import common


def study(job: Job, count: int = 5) -> Study:
    count, goal = common.whole_number("count", count, 1), job.problem.settings.objective
    found = list(_in_turn(job, count))
    best = found[0]
    exhausted = len(found) > 1 and found[-1].status == "infeasible"
    # Within the gap, or when cut short, a later plan can beat an earlier one.
    plans = sorted((one for one in found if one.evaluation), key=lambda one: getattr(one, goal))
    rows = [
        {"rank": rank, **common.plan_row(one), "extra": _extra(one, plans[0])}
        for rank, one in enumerate(plans, 1)
    ]
    columns = {
        "rank": Column("Rank", "count"),
        **common.PLAN_COLUMNS,
        "extra": Column(f"More {goal} than the best", "share"),
        **common.PROOF_COLUMN,
    }
    table = common.table("The best plan for each set of depots", rows, columns)
    findings = list(_findings(plans)) if plans else [common.why_no_plan(best)]
    if exhausted:
        findings.append(f"Only {counted(len(plans), 'set')} of depots can keep every rule.")
    return Study(
        title="Alternatives",
        question="What are the next best depots, if a lease falls through?",
        findings=tuple(findings),
        result=plans[0] if plans else best,
        results=tuple(plans or found),
        data=[one.to_dict() for one in plans or found],
        tables=(table,),
        charts=(Chart(f"More {goal} than the best", "bar", table, "depots", ("extra",)),),
    )


def _in_turn(job: Job, count: int) -> Iterator[Result]:
    clock, solver = job.clock, job.solver
    with clock.within(2 * clock.left / (count + 1)):
        best = last = job.solve()
    yield best
    taken = set()
    for rank in range(2, count + 1):
        if last.evaluation is None or clock.expired():
            return
        taken.add(depots_of(last.evaluation.plan))
        solver.excluded = set(taken)  # type: ignore[attr-defined]
        clock.heading = f"Plan {rank} of {count}"
        with clock.within(2 * clock.left / (count - rank + 2)):
            last = job.like(best)
        yield replace(last, minimum_cost=best.minimum_cost, notes=best.notes)


def _extra(one: Result, best: Result) -> float | None:
    goal = best.problem.settings.objective
    return common.change(getattr(one, goal), getattr(best, goal))


def _findings(plans: list[Result]) -> Iterator[str]:
    best, goal = plans[0], plans[0].problem.settings.objective
    yield f"The best plan rents {common.depots(best)}."
    for depot in best.rented:
        if other := next((one for one in plans if depot not in one.rented), None):
            extra = common.more_or_less(_extra(other, best), goal)
            yield f"Without {depot}, rent {common.depots(other)}, for {extra}."
    if len(plans) > 1 and (always := [d for d in best.rented if all(d in p.rented for p in plans)]):
        yield f"All {len(plans)} plans rent {', '.join(always)}."
