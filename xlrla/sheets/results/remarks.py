"""Summary's sentences: why there is no plan, what to beware of, and what the figures assume."""

from collections.abc import Sequence

from xlrla.model.result import Result
from xlrla.model.wording import percent
from xlrla.sheets.layout import styles
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import Style
from xlrla.sheets.results import labels
from xlrla.sheets.results.network_map import MOST_DEPOTS
from xlrla.version import __version__

MOST_REMARKS = 6  # Of one kind. More would push the charts out of sight.
MAP_KEY = (
    "Large marks are rented depots, and small ones their customers in a normal round. "
    "Grey squares are depots that are not rented. North is up."
)
NO_MAP = (
    "A map needs the latitude and longitude of every depot and customer, "
    f"and shows up to {MOST_DEPOTS} rented depots."
)
ESTIMATED = (
    "Lanes were estimated from coordinates: straight-line distance times a detour factor. "
    "Use real routes before you commit to this plan."
)
_NORMAL_WEIGHT = {
    "published": (
        "A normal round has the probability that no candidate fails, rented or not, as in the "
        "published model. So the probabilities can add up to less than 100%, and adding a "
        "candidate changes the totals."
    ),
    "expected": "A normal round has the probability that no rented depot fails.",
}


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
        page.paragraph("Solve again with a longer time_limit, and let it run. A plan may exist.")


def add_cautions(page: Composer, result: Result) -> None:
    problem, evaluation = result.problem, result.evaluation
    broken = [breach.message for breach in evaluation.breaches] if evaluation else []
    notes = list(result.notes)
    if problem.lanes.origin == "coordinates" and not any("estimated" in note for note in notes):
        notes.insert(0, ESTIMATED)
    warnings = [text for text in map(str, problem.warnings) if text not in notes]
    if broken:
        page.heading("Rules that this plan breaks")
        _add_list(page, _first_few(broken, "."), styles.BAD)
    if notes or warnings:
        page.heading("Take note")
        _add_list(page, notes + _first_few(warnings, ", on the sheet Warnings."), styles.CAUTION)


def worst_outage(result: Result) -> str:
    reading = "Each row gives the figures if that scenario happens."
    worst = result.evaluation.worst_outage if result.evaluation else None
    if worst is None or worst.failed is None or not worst.shortage:
        return f"{reading} No outage leaves a customer short."
    problem = result.problem
    share = percent(worst.shortage / problem.customers.demand.sum())
    return (
        f"{reading} The worst outage is that of {problem.depots.ids[worst.failed]}: "
        f"{labels.tons(worst.shortage, problem.settings)}, or {share} of demand, goes undelivered."
    )


def add_assumptions(page: Composer, result: Result) -> None:
    problem, settings = result.problem, result.problem.settings
    suppliers = "one depot at a time" if settings.sourcing == "single" else "one depot or several"
    stock = "may hold a reserve" if settings.reserve_stock else "holds just what it normally ships"
    page.heading("How to read this")
    for sentence in (
        "Risk and cost are per delivery round, with each scenario weighted by its probability. "
        "Use the risk to compare plans. Goods that are not delivered carry no transport risk, so "
        "read it beside the expected shortage.",
        _NORMAL_WEIGHT[settings.probability_model],
        f"One depot fails at a time, and its stock is lost. A customer has {suppliers}. "
        f"A depot {stock}.",
    ):
        page.paragraph(sentence, styles.QUIET)
    page.paragraph(f"xlrla {__version__} · inputs {problem.fingerprint}", styles.SMALL, height=24)


def _first_few(sentences: list[str], ending: str) -> list[str]:
    rest = len(sentences) - MOST_REMARKS
    return sentences if rest <= 0 else [*sentences[:MOST_REMARKS], f"And {rest:,} more{ending}"]


def _add_list(page: Composer, sentences: Sequence[str], look: Style) -> None:
    for sentence in sentences:
        page.paragraph(sentence, look, Style(rule=styles.WHITE), height=22)
