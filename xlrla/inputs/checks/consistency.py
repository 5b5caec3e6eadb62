"""Rules that hold between the settings and the tables. A change of settings checks them again."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlrla.inputs import limits
from xlrla.inputs.findings import Findings
from xlrla.inputs.settings import Chosen
from xlrla.inputs.tables.labels import label, quoted
from xlrla.model.errors import Fault, Place
from xlrla.model.outages import Outages
from xlrla.model.problem import Customers, Depots, Lanes, Problem
from xlrla.model.steps import MOST_DECIMALS, finest_step, is_multiple, tidy
from xlrla.model.wording import percent

FINEST_STEP = 10.0**-MOST_DECIMALS


def check_settings(chosen: Chosen, findings: Findings) -> None:
    least, most = chosen.settings.min_depots, chosen.settings.max_depots
    if least is not None and most is not None and least > most:
        message = f"min_depots is {least}, but max_depots is only {most}. Change one of them."
        findings.fault(message, chosen.places.get("min_depots"))
    step = chosen.settings.amount_step
    if step is not None and (step < FINEST_STEP or not is_multiple(step, FINEST_STEP)):
        message = f"amount_step is {label(step)}, but may have at most {MOST_DECIMALS} decimals."
        findings.fault(message, chosen.places.get("amount_step"))
        chosen.failed.add("amount_step")


def check_probabilities(
    depots: Depots, shared: Outages, chosen: Chosen, place: Place | None, findings: Findings
) -> None:
    """Before the rest of the case is known to be sound, so that all faults are listed together."""
    none = np.zeros(0)
    total = Problem(
        depots=replace(depots, disruption_probability=np.nan_to_num(depots.disruption_probability)),
        shared_outages=replace(shared, probability=np.nan_to_num(shared.probability)),
        customers=Customers(
            ids=(),
            names=(),
            latitude=none,
            longitude=none,
            demand=none,
            minimum_demand=none,
            shortage_penalty=none,
        ),
        lanes=Lanes(cost=none, risk=none, is_open=none > 0),
    ).published_probability
    if chosen.settings.probability_model == "published" and total >= 1 - 1e-12:
        whose = (
            "probabilities of the depots and shared outages"
            if shared
            else "disruption probabilities"
        )
        message = (
            f"The {whose} add up to {label(total)} ({percent(total)}). The "
            "published model needs less than 1, as a normal round has what is left. See that each "
            "is the chance for one round, or set probability_model = expected, which counts only "
            "the rented depots."
        )
        findings.fault(message, place)


def choose_step(
    depots: Depots | None, customers: Customers, chosen: Chosen, findings: Findings
) -> None:
    """Where a demand would take too many steps, use the largest step that divides the amounts."""
    amounts = np.nan_to_num(np.concatenate([customers.demand, customers.minimum_demand]))
    finest, largest = finest_step(amounts), amounts.max()
    is_given = chosen.settings.amount_step is not None or "amount_step" in chosen.failed
    if is_given or largest / finest <= limits.STEPS + 0.5 or not is_multiple(amounts, finest).all():
        return
    # A step that divides the capacities too leaves none of them unused.
    capacity = depots.capacity[depots.capacity < amounts.sum()] if depots else np.zeros(0)
    for divided in (np.concatenate([amounts, capacity]), amounts):
        count = math.gcd(
            *(math.floor(amount / finest * (1 + 1e-15) + 1e-6) for amount in divided.tolist())
        )
        step = float(tidy(count * finest))
        if largest / step <= limits.STEPS + 0.5:
            chosen.settings = replace(chosen.settings, amount_step=step)
            findings.warn(
                f"The plan is made, and proven, in steps of {chosen.settings.amount_text(step)}: "
                f"the largest that divides the amounts. Steps of {label(finest)} would be past the "
                f"limit of {limits.STEPS:,} in one demand. For finer ones, set amount_step."
            )
            return


def check_amounts(
    customers: Customers,
    chosen: Chosen,
    place: Callable[[str, int], Place | None],
    findings: Findings,
) -> None:
    """Every demand and minimum is a whole number of steps, and not too many."""
    if "amount_step" in chosen.failed:
        return
    amounts = np.nan_to_num([customers.demand, customers.minimum_demand])
    too_fine = ~is_multiple(amounts, FINEST_STEP)
    step = chosen.settings.amount_step or finest_step(amounts[~too_fine])

    coarse = 10.0 ** math.ceil(math.log10(max(amounts.max() / limits.STEPS, FINEST_STEP)))

    def about(at: list[int], said: str) -> Fault:
        column, j = ("demand", "minimum_demand")[at[0]], at[1]
        whose = f"The {column.replace('_', ' ')} of {quoted(customers.ids[j])}"
        return Fault(f"{whose} is {quoted(amounts[at[0], j])}, {said}", place(column, j))

    findings.fault_each(
        np.argwhere(too_fine).tolist(),
        lambda at: about(
            at,
            f"but may have at most {MOST_DECIMALS} decimals. Round it to the decimals that matter.",
        ),
    )
    findings.fault_each(
        np.argwhere(~too_fine & ~is_multiple(amounts, step)).tolist(),
        lambda at: about(
            at, f"no multiple of the amount_step of {label(step)}. Round it, or change the step."
        ),
    )
    findings.fault_each(
        np.argwhere(amounts[:1] / step > limits.STEPS + 0.5).tolist(),
        lambda at: about(
            at,
            f"past the limit of {limits.STEPS:,} steps of {label(step)}. "
            f"Round the demands and minimums to multiples of {label(coarse)}, and set amount_step "
            f"to {label(coarse)}.",
        ),
    )
