"""The open workbook, unsaved edits included, as a Book for the shared reader."""

from contextlib import suppress
from functools import cached_property

from xlrla.excel.live.cells import range_grid
from xlrla.excel.live.click import Click
from xlrla.inputs import limits
from xlrla.inputs.sources.book import DefinedName, ExcelTable
from xlrla.inputs.tables.cells import Grid
from xlrla.model.errors import Place
from xlrla.sheets.layout.ownership import owned


class LiveBook:
    """Asks Excel for each thing once, and so keeps the inputs as they were when read."""

    def __init__(self, job: Click) -> None:
        self._job = job
        self.book = job.book()
        self._grids: dict[str, Grid] = {}

    def sheet_names(self) -> list[str]:
        return self._worksheets

    def defined_names(self) -> list[DefinedName]:
        return [DefinedName(*entry) for entry in self.names.items()]

    def tables(self) -> list[ExcelTable]:
        return self._tables

    def values(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            cells = self.book.sheets[sheet].range(self._job.call("XlrlaFilled", sheet))
            height, width = cells.shape
            extent = (cells.row + height - 1) * (cells.column + width - 1)
            limits.SHEET_CELLS.check(extent, Place(sheet, sheet, "A1"))
            self._grids[sheet] = range_grid(cells)
        return self._grids[sheet]

    @cached_property
    def names(self) -> dict[str, str]:
        """What each refers to. Excel refuses to tell of some broken or hidden ones."""
        names = {}
        for name in self.book.names:
            with suppress(Exception):
                names[name.name] = str(name.refers_to)
        # Were it only that Excel has become busy, this fails too, and the step is tried again.
        self._job.book()
        return names

    @cached_property
    def titles(self) -> list[str]:
        """Of chart sheets too."""
        return self._job.call("XlrlaTitles").split("/")[:-1]

    @cached_property
    def own_titles(self) -> list[str]:
        return owned(self.titles, self.names)

    def has_own(self, wanted: str) -> bool:
        """Also under a title such as "Summary (xlrla)"."""
        return any(title.startswith(wanted) for title in self.own_titles)

    @cached_property
    def _worksheets(self) -> list[str]:
        return [sheet.name for sheet in self.book.sheets]

    @cached_property
    def _tables(self) -> list[ExcelTable]:
        return [
            ExcelTable(table.name, title, table.range.address)
            for title in self._worksheets
            for table in self.book.sheets[title].tables
        ]
