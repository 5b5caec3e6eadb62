"""Words that several result sheets share."""

from collections.abc import Mapping

import pandas as pd

from xlrla.model.problem import Problem, Sites
from xlrla.model.result import Result
from xlrla.model.settings import Settings
from xlrla.model.study import Column, Table
from xlrla.model.wording import amount, with_unit


def case_name(problem: Problem) -> str:
    settings = problem.settings
    return " · ".join(filter(None, [settings.company, settings.title or problem.name]))


def about(result: Result, purpose: str) -> str:
    """A sheet's subtitle: what it shows, or why it is empty."""
    return purpose if result.evaluation else f"There is no plan to show. {result.verdict}"


def tons(value: float, settings: Settings) -> str:
    return with_unit(amount(value), settings.amount_unit)


def named_table(
    frame: pd.DataFrame, columns: Mapping[str, Column], key: str, sites: Sites
) -> Table:
    """A table in which the ids under `key` are followed by their names, if there are any."""
    if not any(sites.names):
        return Table("", frame, columns)
    entries = list(columns.items())
    entries.insert(list(columns).index(key) + 1, ("name", Column("Name")))
    names = frame[key].map(dict(zip(sites.ids, sites.names, strict=True)))
    return Table("", frame.assign(name=names), dict(entries))
