"""The commands that make and check cases."""

from pathlib import Path
from typing import Any

import click

from xlrla.cli import options
from xlrla.examples import CASES
from xlrla.model.errors import OutputError

DEMO_STUDIES = ("compare", "alternatives", "stress")


@click.command()
@click.argument("directory", metavar="[DIR]", type=options.PATH, default="xlrla-demo")
def demo(directory: Path) -> None:
    """Solve the Beijing case study.

    Leaves its workbook, results and report in DIR, or in xlrla-demo.
    """
    from xlrla.cli import terminal
    from xlrla.cli.outputs import Outputs
    from xlrla.cli.running import run
    from xlrla.excel import write_example

    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(f"Cannot make the folder {directory}: {error.strerror}.") from error
    workbook = directory / "beijing.xlsx"
    if workbook.exists():
        terminal.tell(f"Solving {workbook} as it is. Delete it to start afresh.")
    else:
        terminal.tell(f"Wrote {write_example(workbook)}")
    reports = (directory / "beijing-report.html", directory / "beijing-report.pdf")
    outputs = Outputs(out=directory / "beijing-results.xlsx", reports=reports, needs_pdf=False)
    run(workbook, outputs, {"gap": 0}, also=DEMO_STUDIES)


@click.command()
@click.argument("file", type=options.PATH)
@click.option("--from", "case", type=options.PATH, metavar="CASE", help="Fill it with this case.")
@click.option("--example", type=click.Choice(list(CASES)), help="Fill it with this example.")
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
def new(file: Path, case: Path | None, example: str | None, force: bool) -> None:
    """Write a workbook to fill in. An .xlsm has buttons.

    \b
    Examples:
      xlrla new plan.xlsx
      xlrla new plan.xlsm --from exported-csv-folder
      xlrla new severn.xlsx --example severn
    """
    from xlrla import excel, inputs, sheets
    from xlrla.cli import terminal
    from xlrla.files import check_not_input

    if case and example:
        raise click.UsageError("Give --from or --example, not both.")
    case = CASES[example] if example else case
    writers = {".xlsx": sheets.write_template, ".xlsm": excel.write_button_workbook}
    if file.suffix.lower() not in writers:
        raise OutputError(f"Cannot write {file}: its name must end in .xlsx or .xlsm.")
    check_not_input(file, [case] if case else [])
    if file.exists() and not force:
        raise OutputError(f"{file} exists already. Choose another name, or add --force.")
    problem = inputs.read(case) if case else None
    terminal.show_warnings(problem.warnings if problem else ())
    terminal.tell(f"Wrote {writers[file.suffix.lower()](file, problem)}")


@click.command()
@options.case
@options.settings
def check(case: Path, **settings: Any) -> None:
    """List every fault in a case, without solving it.

    \b
    Example:
      xlrla check plan.xlsx
    """
    from xlrla import inputs
    from xlrla.cli import terminal

    problem = inputs.read(case, **settings)
    terminal.show_warnings(problem.warnings)
    terminal.show_case(problem)


COMMANDS = (demo, new, check)
