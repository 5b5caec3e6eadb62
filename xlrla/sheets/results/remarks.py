"""Summary's sentences: why there is no plan, what to beware of, and what the figures assume."""

from collections.abc import Sequence

from xlrla import phrases
from xlrla.model.problem import Problem
from xlrla.model.result import Result
from xlrla.model.wording import percent
from xlrla.sheets.layout import styles
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import Style
from xlrla.version import __version__

MOST_REMARKS = 6  # Of one kind. More would push the charts out of sight.
ESTIMATED = (
    "Lanes were estimated from coordinates: straight-line distance times a detour factor. "
    "Use real routes before you commit to this plan."
)


def add_diagnosis(page: Composer, result: Result) -> None:
    if result.diagnosis:
        page.heading("Why there is no plan")
        page.paragraph(result.diagnosis.cause, height=20)
        remedies = [remedy.message for remedy in result.diagnosis.remedies]
        if remedies:
            page.heading("Any one of these mends it" if remedies[1:] else "What mends it")
            _add_list(page, remedies, styles.PANEL)
    elif result.status == "stopped":
        page.heading("What to do")
        page.paragraph(f"A plan may exist. {phrases.advice_when_stopped(result)}")


def add_breaches(page: Composer, result: Result) -> None:
    if result.evaluation and result.evaluation.breaches:
        page.heading("Rules that this plan breaks")
        broken = [breach.message for breach in result.evaluation.breaches]
        _add_list(page, _first_few(broken, "."), styles.BAD)


def add_notes(page: Composer, result: Result, *, complete: bool = False) -> None:
    """The notes and, unless `complete`, only the first few warnings."""
    notes, estimated = list(result.notes), result.problem.lanes.origin == "coordinates"
    if estimated and not any("estimated" in note for note in notes):
        notes.insert(0, ESTIMATED)
    warnings = [text for text in phrases.plan_warnings(result) if text not in notes]
    if notes or warnings:
        page.heading("Take note")
        shown = warnings if complete else _first_few(warnings, ", on the sheet Warnings.")
        _add_list(page, notes + shown, styles.CAUTION)


def add_rules(page: Composer, problem: Problem) -> None:
    if rules := phrases.operating_rules(problem):
        page.heading("Rules in force", keep=len(rules))
        for rule in rules:
            page.paragraph(rule)


def worst_outage(result: Result) -> str:
    reading = "Each row gives the figures if that scenario happens."
    worst = result.evaluation.worst_outage if result.evaluation else None
    if worst is None or not worst.shortage:
        return f"{reading} No outage leaves a customer short."
    problem = result.problem
    which = f"that of {phrases.outage_id(problem, worst)}"
    if phrases.is_shared(problem, worst):
        down = phrases.depot_list(problem, worst.depots_down)
        which = f"{phrases.outage_id(problem, worst)}, which takes out {down}"
    share = percent(worst.shortage / problem.customers.demand.sum())
    return (
        f"{reading} The worst outage is {which}: "
        f"{problem.settings.amount_text(worst.shortage)}, or {share} of demand, goes undelivered."
    )


def add_assumptions(page: Composer, result: Result) -> None:
    problem, settings = result.problem, result.problem.settings
    suppliers = "one depot at a time" if settings.sourcing == "single" else "one depot or several"
    stock = "may hold a reserve" if settings.reserve_stock else "holds just what it normally ships"
    page.heading("How to read this")
    for sentence in (
        "Risk and cost are per delivery round, with each scenario weighted by its probability. "
        "Use the risk to compare plans, and read it beside the expected shortage. "
        + phrases.risk_of_shortage(problem),
        _normal_probability(problem),
        f"{phrases.what_can_fail(problem)} A customer has {suppliers}. A depot {stock}.",
    ):
        page.paragraph(sentence, styles.QUIET)
    page.paragraph(f"xlrla {__version__} · inputs {problem.fingerprint}", styles.SMALL, height=24)


def _normal_probability(problem: Problem) -> str:
    shared = ", alone or in a shared outage" if problem.shared_outages else ""
    if problem.settings.probability_model == "expected":
        return f"A normal round has the probability that no rented depot fails{shared}."
    sentences = (
        "As in the published model, a normal round has the probability that no candidate fails"
        f"{shared}, whether it is rented or not.",
        phrases.how_sites_count(problem),
        "So the probabilities can add up to less than 100%, and adding a candidate changes the "
        "totals.",
    )
    return " ".join(filter(None, sentences))


def _first_few(sentences: list[str], ending: str) -> list[str]:
    rest = len(sentences) - MOST_REMARKS
    return sentences if rest <= 0 else [*sentences[:MOST_REMARKS], f"And {rest:,} more{ending}"]


def _add_list(page: Composer, sentences: Sequence[str], style: Style) -> None:
    for sentence in sentences:
        page.paragraph(sentence, style, Style(rule=styles.WHITE), height=22)
