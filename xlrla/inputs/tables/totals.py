"""Rows that sum up others, as Excel's Subtotal command and pivot tables add them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from xlrla.inputs.tables import number_text
from xlrla.inputs.tables.cells import Grid
from xlrla.model.problem import Floats

_WORDS = (
    r"(grand |sub-? ?|sous-|zwischen|teil|eind)?(totals?|totaux|totaal|totale|totalt|sum|summe"
    r"|summa|suma|soma|somme|somma|Σ|count|anzahl|average|mean|mittelwert|moyenne|promedio"
    r"|gesamt(summe|ergebnis)?|ergebnis|razem|celkem|toplam|összesen|yhteensä|итого?|всего"
    r"|totalsumma?|hovedtotal|(vég)?összeg|(celkový )?součet|σύνολο|(γενικό )?άθροισμα|підсумок"
    r"|jumlah|tổng( cộng)?)"
    r"( (g[ée]n[ée]ral|geral|complessivo|końcowa))?|общий итог|genel toplam"
)
_UNSPACED = "合计|总计|小计|合計|総計|總計|小計|汇总|集計|합계|요약"
_TOTAL = rf"(?:{_WORDS}|{_UNSPACED})"
_ONLY_TOTAL = re.compile(rf"({_TOTAL}|.{{1,30}} (total|count))\W*", re.IGNORECASE)
_HAS_TOTAL = re.compile(rf"(?<!\w)(?:{_WORDS})(?!\w)|{_UNSPACED}", re.IGNORECASE)
_MEAN = re.compile(r"(average|mittelwert|moyenne|promedio)\W*$|^mean\W*$", re.IGNORECASE)
_COUNT = re.compile(r"(count|anzahl)\W*$", re.IGNORECASE)
MOST_TOTALS = 5_000  # In one table. Checking more would be slow, and they would be no totals.


def is_total(text: str) -> bool:
    """Whether a label is that of a total, and little else."""
    return bool(_ONLY_TOTAL.fullmatch(text))


@lru_cache(4096)
def may_be_total(text: str) -> bool:
    """Total is also the name of an oil company, so such a row must add up to be one."""
    return len(text) < 80 and bool(_HAS_TOTAL.search(text))


@dataclass(frozen=True)
class Suspect:
    """A row that is a total if it adds up."""

    row: int
    label: str  # The cell that says Total, or "" where the row only lacks an id.
    is_full: bool  # Whether it could pass for data, so that it takes more to call it a total.


def totals_among(
    suspects: list[Suspect], grid: Grid, rows: list[int], columns: list[int], known: list[int]
) -> set[int]:
    """Those that add up. `rows` are the data and the suspects, and `known` are totals for sure."""

    def adding_up(doubted: list[Suspect], least_rows: int) -> set[int]:
        left_out = {one.row for one in doubted}
        data = [row for row in rows if row not in left_out]
        sums = _Sums(grid, data, [*left_out, *known], columns)
        return {one.row for one in doubted[:MOST_TOTALS] if sums.agree_with(one, least_rows)}

    found = adding_up(suspects, 2)
    # A customer such as "Total Leuna" is a suspect, and yet counts in the true totals.
    likely = [one for one in suspects if one.row in found or not one.is_full or is_total(one.label)]
    if likely and len(likely) < len(suspects):
        found |= adding_up(likely, 2)
    # The total of a group of one merely repeats it, so it counts only beside other totals.
    if others := len(found) + len(known):
        alone = adding_up(suspects, 1)
        found |= {
            one.row
            for one in suspects
            if one.row in alone and one.label and (others > 1 or is_total(one.label))
        }
    return found


class _Sums:
    """The sums of the groups of data rows that lie between any two `breaks` or ends."""

    def __init__(self, grid: Grid, data: list[int], breaks: list[int], columns: list[int]) -> None:
        def figures(rows: Sequence[int]) -> Floats:
            """[column, decimal mark, row]"""
            return np.array([number_text.readings(grid.column(n, rows), True) for n in columns])

        self.own = dict(zip(breaks, np.moveaxis(figures(breaks), 2, 0), strict=True))
        # The sum of a group is the difference of two running sums. Blanks count as 0.
        running = np.cumsum(np.nan_to_num(figures(data), posinf=0, neginf=0), axis=2)
        self.running = np.concatenate([np.zeros((len(columns), 2, 1)), running], axis=2)
        self.position = dict(zip(breaks, np.searchsorted(data, breaks).tolist(), strict=True))
        self.edges = np.unique([0, len(data), *self.position.values()])

    def agree_with(self, suspect: Suspect, least_rows: int) -> bool:
        """Whether it sums up a group that ends just above it, or begins just below."""
        own, at = self.own[suspect.row], self.position[suspect.row]
        has_figure = (own > 0).any(axis=1)
        edges = self.edges[np.abs(self.edges - at) >= least_rows]
        sums, sizes = (
            np.abs(self.running[:, :, edges] - self.running[:, :, at, None]),
            np.abs(edges - at),
        )
        if _MEAN.search(suspect.label):
            sums = sums / sizes
        elif _COUNT.search(suspect.label):
            sums = np.broadcast_to(sizes, sums.shape)
        # A total that was saved as it is shown may be rounded.
        agrees = np.isclose(sums, own[:, :, None], rtol=1e-3 if suspect.label else 1e-5, atol=0)
        agreeing = (agrees.any(axis=1) & has_figure[:, None]).sum(axis=0)
        needed = np.full(len(edges), has_figure.sum())
        if suspect.label and not suspect.is_full and least_rows > 1:
            needed[:] = 1
        elif suspect.label and at == self.edges[-1]:
            # A grand total at the foot may have an average or a count in some columns.
            needed[sizes == self.edges[-1]] = min(2, has_figure.sum())
        return bool((agreeing >= np.maximum(needed, 1)).any())
