"""Report: the plan and the studies that the workbook shows, as a PDF."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from xlrla.excel import system
from xlrla.excel.buttons import cache, planning
from xlrla.excel.live.book import LiveBook
from xlrla.excel.live.click import Click
from xlrla.files import check_writable
from xlrla.model.errors import OutputError
from xlrla.model.problem import Problem
from xlrla.model.study import Study
from xlrla.model.wording import listing
from xlrla.report import NoPdfMakerError, check_report, write_report
from xlrla.studies import STUDIES


def report(job: Click) -> str:
    live, problem = planning.read_case(job)
    folder = job.step("reading", lambda: job.call("XlrlaFolder"))
    path = _destination(folder, f"{problem.name}-report.pdf")
    logo = _logo(folder)
    check_report(path, logo=logo)
    found = cache.recall(live, "solve", problem) or planning.solved(job)
    result = replace(found, problem=problem)  # Its title, names or units may be newer.
    studies, left_out = _studies(live, problem)
    remarks = [] if path.parent == Path(folder) else [f"The report is saved as {path}."]
    try:
        job.work("making the report", lambda _: write_report(result, path, studies, logo=logo))
    except NoPdfMakerError as error:
        path, remarks = error.html, [str(error)]
    system.open_file(path)
    if left_out:
        remarks.append(f"The report leaves out what is not current. Run {listing(left_out)} again.")
    return " ".join(remarks)


def _destination(folder: str, name: str) -> Path:
    """An unsaved workbook has no folder, and one on OneDrive or SharePoint has a web address."""
    if Path(folder).is_absolute():
        with suppress(OutputError, OSError):
            path = system.unused(Path(folder, name))
            check_writable(path)
            return path
    return system.unused(system.documents() / name)


def _logo(folder: str) -> Path | None:
    options = (Path(folder, f"xlrla-logo{suffix}") for suffix in (".svg", ".png", ".jpg"))
    return next((path for path in options if path.is_absolute() and path.is_file()), None)


def _studies(live: LiveBook, problem: Problem) -> tuple[list[Study], list[str]]:
    """Those whose sheets are current, and the buttons of those whose sheets are not."""
    studies, left_out = [], []
    for name in STUDIES:
        title = cache.title_of(live, name)
        if title and live.has_own(title):
            if study := cache.recall(live, name, problem):
                studies.append(study)
            else:
                left_out.append(name.capitalize())
    return studies, left_out
