"""Subtitles and columns that several result sheets share."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from xlrla import phrases
from xlrla.model.problem import Problem, Sites
from xlrla.model.result import Result
from xlrla.model.study import Column, Table


def case_name(problem: Problem) -> str:
    settings = problem.settings
    return " · ".join(filter(None, [settings.company, settings.title or problem.name]))


def about(result: Result, purpose: str) -> str:
    """A sheet's subtitle: what it shows, or why it is empty."""
    return purpose if result.evaluation else f"There is no plan to show. {result.verdict}"


def with_distances(table: Table, problem: Problem) -> Table:
    """A table of deliveries, with each one's distance last, in a case where distances matter."""
    column, distance = phrases.distance_column(problem), problem.lanes.distance
    if column is None or distance is None:
        return table
    i = pd.Index(problem.depots.ids).get_indexer(table.frame["depot"])
    j = pd.Index(problem.customers.ids).get_indexer(table.frame["customer"])
    frame = table.frame.assign(distance=np.where(i >= 0, distance[i, j], np.nan))
    return Table(table.title, frame, {**table.columns, "distance": column})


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
