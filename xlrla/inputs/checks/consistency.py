"""Rules that hold between the settings and the tables. A change of settings checks them again."""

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
from xlrla.model.steps import MOST_DECIMALS, finest_step, is_multiple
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

    def about(at: list[int], said: str) -> Fault:
        column, j = ("demand", "minimum_demand")[at[0]], at[1]
        whose = f"The {column.replace('_', ' ')} of {quoted(customers.ids[j])}"
        return Fault(f"{whose} is {quoted(amounts[at[0], j])}, {said}", place(column, j))

    findings.fault_each(
        np.argwhere(too_fine).tolist(),
        lambda at: about(
            at, f"but may have at most {MOST_DECIMALS} decimals. Round it, as with =ROUND(...,2)."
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
            "Round the demands to fewer decimals, or set a larger amount_step.",
        ),
    )
