"""The commands that look after the Excel add-in."""

import sys
from pathlib import Path

import click

from xlrla.cli import exits, options

_MARKS = {True: ("ok", "green"), False: ("BROKEN", "bold red"), None: ("skipped", "dim")}


@click.command()
@click.option("--dir", "directory", type=options.PATH, metavar="DIR", help="Only build it, here.")
def install(directory: Path | None) -> None:
    """Add the xlrla tab to Excel, on Windows or Mac.

    \b
    Examples:
      xlrla install
      xlrla install --dir build
    """
    from xlrla import excel
    from xlrla.cli import terminal

    for path in excel.install(directory):
        terminal.say(f"Wrote {path}")
    if directory is None:
        terminal.say("Restart Excel to see the xlrla tab. `xlrla doctor` checks the set-up.")


@click.command()
def uninstall() -> None:
    """Take the add-in out of Excel."""
    from xlrla import excel
    from xlrla.cli import terminal

    terminal.say("\n".join(f"Removed {path}" for path in excel.uninstall()) or "Nothing to remove.")


@click.command()
@click.option("--excel", "in_excel", is_flag=True, help="Also open Excel and solve the example.")
def doctor(in_excel: bool) -> None:
    """Check each link from Excel to the solver.

    \b
    Example:
      xlrla doctor --excel
    """
    from xlrla import excel
    from xlrla.cli import terminal

    checks = excel.doctor(excel=in_excel)
    for check in checks:
        mark, style = _MARKS[check.ok]
        terminal.say(f"{mark:<8}{check.link}: {check.finding}", style)
        if check.remedy:
            terminal.say(f"{'':<8}{check.remedy}")
    sys.exit(exits.FAILED if any(check.ok is False for check in checks) else exits.DONE)


COMMANDS = (install, uninstall, doctor)
