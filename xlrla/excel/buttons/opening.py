"""New, Example and Help: each makes a file and opens it."""

from pathlib import Path
from xml.etree import ElementTree

from jinja2 import Environment, StrictUndefined

from xlrla.excel import system
from xlrla.excel.buttons.options import OPTIONS
from xlrla.excel.formulas.example_sheet import formula_sheet
from xlrla.excel.formulas.signatures import signatures
from xlrla.excel.live.book import open_book_names
from xlrla.excel.live.click import Click
from xlrla.excel.setup.workbooks import write_example
from xlrla.files import write_atomically
from xlrla.model.settings import SETTINGS
from xlrla.sheets import write_template
from xlrla.sheets.layout.elements import Formula
from xlrla.version import __version__


def new(click: Click) -> None:
    path = _new_path(click, "plan.xlsx")
    click.work("making a template", lambda _: write_template(path))
    open_workbook(click, path)


def example(click: Click) -> None:
    path = _new_path(click, "Beijing.xlsx")
    click.work("making the example", lambda _: write_example(path))
    open_workbook(click, path)
    if system.NAME == "Windows":
        click.step("calculating", lambda: _enter_formulas(click, path.name))


def show_help(click: Click) -> None:
    ribbon = ElementTree.fromstring(system.resource("ribbon.xml"))
    jinja = Environment(autoescape=True, undefined=StrictUndefined)
    page = jinja.from_string(system.resource("help.html")).render(
        buttons=[button.attrib for button in ribbon.iterfind(".//{*}button")],
        formulas=signatures(),
        options=OPTIONS.values(),
        settings=SETTINGS.values(),
        version=__version__,
    )
    system.open_file(write_atomically(system.cache_folder() / "xlrla help.html", page.encode()))


def _new_path(click: Click, name: str) -> Path:
    taken = click.step("reading", lambda: open_book_names(click))
    return system.unused(system.documents() / name, taken)


def open_workbook(click: Click, path: Path) -> None:
    if system.NAME == "Mac":  # Told to open it by a script, Excel would ask for access first.
        system.open_file(path)
    else:
        click.step("opening", lambda: click.app.books.open(path))


def _enter_formulas(click: Click, book: str) -> None:
    """Excel ties a formula to an add-in's function as it is entered, which a file cannot do."""
    sheet = formula_sheet()
    for block in sheet.blocks:
        if isinstance(formula := block.values[0][0], Formula):
            click.call("XlrlaEnter", book, sheet.name, block.area.a1, formula.text)
