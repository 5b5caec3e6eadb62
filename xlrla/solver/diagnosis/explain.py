"""Explaining a case that has no plan. Each remedy is solved before it is offered."""

import math
from collections.abc import Iterator, Sequence

from xlrla.model.diagnosis import Diagnosis, Remedy
from xlrla.model.problem import Problem
from xlrla.model.wording import number, with_unit
from xlrla.solver.answer import Answer
from xlrla.solver.clock import Clock
from xlrla.solver.decomposition import Decomposition
from xlrla.solver.diagnosis import remedies
from xlrla.solver.diagnosis.causes import cause
from xlrla.solver.diagnosis.remedies import MakeLever
from xlrla.solver.instance import Network
from xlrla.solver.search.node import roots

SECONDS_IN_ALL, SECONDS_FOR_A_TRIAL = 30.0, 5.0


def explain_budget(problem: Problem, budget: float, cheapest: Answer) -> Diagnosis:
    assert cheapest.best
    least, unit = _rounded_up(cheapest.best.cost), problem.settings.money_unit
    which = "least budget that works" if cheapest.proven else "least workable budget found"
    return Diagnosis(
        f"The budget of {with_unit(number(budget), unit)} is too small: the {which} is "
        f"{with_unit(number(least), unit)}.",
        (_raise_budget(problem, cheapest.best.cost),),
    )


def explain(problem: Problem, clock: Clock, budget: float, found: Answer) -> Diagnosis:
    """For a case in which no plan was `found`."""
    if not found.proven:
        least = with_unit(number(found.bound), problem.settings.money_unit)
        return Diagnosis(f"The budget is too small: no plan can cost less than {least}.")
    network = Network(problem)
    with clock.within(SECONDS_IN_ALL):
        split = Remedy("", settings={"sourcing": "multiple"})
        sentence = cause(network, lambda: _trial(problem, clock)(split))
        remedies = [_affordable(problem, one, budget, clock) for one in _remedies(network, clock)]
    return Diagnosis(sentence, tuple(remedy for remedy in remedies if remedy))


def _remedies(network: Network, clock: Clock) -> Iterator[Remedy]:
    problem = network.problem
    works = _trial(problem, clock)
    available = {make: lever for make in remedies.LEVERS if (lever := make(network))}
    enough = [make for make, lever in available.items() if works(lever.most)]
    # Lower minimums mend nearly anything, and are the last thing that a solver wants.
    if not set(enough) - {remedies.minimums}:
        mosts = {make: lever.most for make, lever in available.items() if make not in enough}
        if together := _together(problem, mosts, clock):
            yield together
    yield from (available[make].least(works) for make in enough)


def _together(problem: Problem, changes: dict[MakeLever, Remedy], clock: Clock) -> Remedy | None:
    """Where no one kind of change is enough: as few kinds as will do, each as small as will do."""
    works = _trial(problem, clock)

    def all_but(one: MakeLever) -> Remedy:
        return _merged([remedy for make, remedy in changes.items() if make is not one])

    if not works(_merged(list(changes.values()))):
        return None
    for make in reversed(list(changes)):
        if works(all_but(make)):
            del changes[make]
    for make in reversed(list(changes)):
        rest = all_but(make).apply(problem)
        if lever := make(Network(rest)):
            changes[make] = lever.least(_trial(rest, clock))
    return _merged(list(changes.values()))


def _merged(remedies: Sequence[Remedy]) -> Remedy:
    first, *later = [remedy.message for remedy in remedies] or [""]
    return Remedy(
        " ".join([first, *(f"Also {message[0].lower()}{message[1:]}" for message in later)]),
        opened_lanes=tuple(lane for remedy in remedies for lane in remedy.opened_lanes),
        **{
            part: {key: value for one in remedies for key, value in getattr(one, part).items()}
            for part in ("settings", "capacity", "status", "minimum_demand")
        },
    )


def _trial(problem: Problem, clock: Clock) -> remedies.Trial:
    any_plan_will_do = problem.under(gap=1.0)

    def works(remedy: Remedy, *, roughly: bool = False) -> bool:
        solver = Decomposition(remedy.apply(any_plan_will_do), clock)
        network = solver.network
        if network.stranded.any():
            return False
        if roughly:
            return any(root.without_small_depots(network).size for root in roots(network))
        with clock.within(SECONDS_FOR_A_TRIAL):
            return solver.affordable(math.inf).best is not None

    return works


def _affordable(problem: Problem, remedy: Remedy, budget: float, clock: Clock) -> Remedy | None:
    """The remedy, with a higher budget too if it needs one."""
    if budget == math.inf:
        return remedy
    found = Decomposition(remedy.apply(problem), clock).affordable(budget).best
    if found is None:
        return None
    return remedy if found.cost <= budget else _merged([remedy, _raise_budget(problem, found.cost)])


def _raise_budget(problem: Problem, cost: float) -> Remedy:
    budget = _rounded_up(cost)
    message = f"Raise the budget to {with_unit(number(budget), problem.settings.money_unit)}."
    return Remedy(message, settings={"budget": budget})


def _rounded_up(cost: float) -> float:
    """To the digits that are shown, so that the figure works when it is typed in."""
    decimals = 2 if 1 <= cost < 1e15 else 3 - math.floor(math.log10(cost))
    return round(math.ceil(cost * 10.0**decimals * (1 - 1e-13)) / 10.0**decimals, decimals)
