"""New, Example and Help: each makes a file and opens it."""

from pathlib import Path
from xml.etree import ElementTree

from jinja2 import Environment, StrictUndefined

from xlrla.excel import system
from xlrla.excel.formulas.example_sheet import formula_sheet
from xlrla.excel.formulas.signatures import signatures
from xlrla.excel.live.click import Click
from xlrla.excel.setup.workbooks import write_example
from xlrla.files import write_atomically
from xlrla.model.settings import SETTINGS
from xlrla.sheets import write_template
from xlrla.sheets.layout.elements import Formula
from xlrla.version import __version__


def new(job: Click) -> None:
    path = system.unused(system.documents() / "plan.xlsx")
    job.work("making a template", lambda _: write_template(path))
    _open(job, path)


def example(job: Click) -> None:
    path = system.unused(system.documents() / "Beijing.xlsx")
    job.work("making the example", lambda _: write_example(path))
    _open(job, path)
    if system.NAME == "Windows":
        job.step("calculating", lambda: _enter_formulas(job, path.name))


def show_help(job: Click) -> None:
    ribbon = ElementTree.fromstring(system.resource("ribbon.xml"))
    jinja = Environment(autoescape=True, undefined=StrictUndefined)
    page = jinja.from_string(system.resource("help.html")).render(
        buttons=[button.attrib for button in ribbon.iterfind(".//{*}button")],
        formulas=signatures(),
        settings=SETTINGS.values(),
        version=__version__,
    )
    system.open_file(write_atomically(system.cache_folder() / "xlrla help.html", page.encode()))


def _open(job: Click, path: Path) -> None:
    if system.NAME == "Mac":  # Told to open it by a script, Excel would ask for access first.
        system.open_file(path)
    else:
        job.step("opening", lambda: job.app.books.open(path))


def _enter_formulas(job: Click, book: str) -> None:
    """Excel ties a formula to an add-in's function as it is entered, which a file cannot do."""
    sheet = formula_sheet()
    for block in sheet.blocks:
        if isinstance(formula := block.values[0][0], Formula):
            job.call("XlrlaEnter", book, sheet.name, block.area.a1, formula.text)
