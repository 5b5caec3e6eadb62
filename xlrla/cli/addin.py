"""The commands that look after the Excel add-in."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from xlrla.cli import exits, options

if TYPE_CHECKING:
    from xlrla.excel import Check

_STYLES = {True: "green", False: "bold red", None: "dim"}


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
    from xlrla.excel.setup.doctor import python_checks

    for path in excel.install(directory):
        terminal.say(f"Wrote {path}")
    if directory is None:
        if broken := [check for check in python_checks(Path(sys.executable)) if check.ok is False]:
            _show(broken)
            sys.exit(exits.FAILED)
        terminal.say("Restart Excel to see the xlrla tab. `xlrla doctor` checks the set-up.")


@click.command()
def uninstall() -> None:
    """Take the add-in out of Excel."""
    from xlrla import excel
    from xlrla.cli import terminal

    terminal.say("\n".join(f"Removed {path}" for path in excel.uninstall()) or "Nothing to remove.")


@click.command()
@click.option("--excel", "in_excel", is_flag=True, help="Also try it in Excel, and save a report.")
def doctor(in_excel: bool) -> None:
    """Check each link from Excel to the solver.

    \b
    Example:
      xlrla doctor --excel
    """
    from xlrla import excel

    checks = excel.doctor(excel=in_excel)
    _show(checks)
    sys.exit(exits.FAILED if any(check.ok is False for check in checks) else exits.DONE)


def _show(checks: "list[Check]") -> None:
    from xlrla.cli import terminal

    for check in checks:
        finding, *remedy = str(check).splitlines()
        terminal.say(finding, _STYLES[check.ok])
        for line in remedy:
            terminal.say(line)


COMMANDS = (install, uninstall, doctor)
