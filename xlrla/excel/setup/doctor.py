"""`xlrla doctor`: each link from Excel to SCIP, and how to mend one that is broken."""

import subprocess
import sys
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from xlrla.excel import system
from xlrla.excel.setup import build, configuration
from xlrla.excel.setup.installer import holds
from xlrla.model.errors import XlrlaError
from xlrla.version import __version__

_INSTALL = "Close Excel, and run `xlrla install`."
_REINSTALL = "Reinstall xlrla, and then run `xlrla install`."
_PROBE_SECONDS = 120
_MAC_APPLICATIONS = (Path("/Applications"), Path.home() / "Applications")

# Run by the Python that Excel starts. Each prints its finding.
_PACKAGE = f"""
import xlrla.excel.macros, xlrla.version
assert xlrla.version.__version__ == {__version__!r}, "it has xlrla " + xlrla.version.__version__
print("That Python has xlrla {__version__}.")
"""
_XLWINGS = """
from xlrla.excel.xlwings_import import xw
assert "excel" in [engine.name for engine in xw.engines], "xlwings has no way to reach Excel"
print(f"xlwings {xw.__version__} can reach Excel.")
"""
_SCIP = """
import pyscipopt, xlrla, xlrla.examples
result = xlrla.solve(xlrla.read(xlrla.examples.BEIJING))
assert result.status == "optimal", result.verdict
print(f"SCIP {pyscipopt.Model().version()} solved the example.")
"""


@dataclass(frozen=True)
class Check:
    """`ok` is None for a link that does not apply on this system."""

    link: str
    ok: bool | None
    finding: str
    remedy: str = ""


def doctor(excel: bool = False) -> list[Check]:
    """Check the set-up. With `excel`, also open the example in Excel, and solve it there."""
    python = configuration.recorded_interpreter()
    checks = [_excel(), _add_in(), _interpreter(python)]
    if system.NAME == "Mac":
        checks.append(_mac_script())
    if not (python and python.is_file()):
        python = Path(sys.executable)
    checks.append(_probe("xlrla", python, _PACKAGE))
    if system.NAME != "other":
        checks.append(_probe("xlwings", python, _XLWINGS))
    checks += [_formulas(python), _probe("SCIP", python, _SCIP)]
    return [*checks, *_in_excel(checks)] if excel else checks


def _judged(link: str, ok: bool, sound: str, broken: str, remedy: str) -> Check:
    return Check(link, True, sound) if ok else Check(link, False, broken, remedy)


def _excel() -> Check:
    if system.NAME == "other":
        return Check("Excel", None, "Excel runs on Windows and Mac. The commands work without it.")
    if system.NAME == "Mac":
        found = any((folder / "Microsoft Excel.app").exists() for folder in _MAC_APPLICATIONS)
    else:
        found = _is_registered()
    remedy = "Install desktop Excel, 2016 or later. Excel for the web runs no add-in of this kind."
    return _judged("Excel", found, "Excel is installed.", "Excel was not found.", remedy)


def _is_registered() -> bool:
    import winreg

    try:
        winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, "Excel.Application")  # type: ignore[attr-defined]
    except OSError:
        return False
    return True


def _add_in() -> Check:
    startup = system.startup_folder()
    places = configuration.recorded_add_ins() + ([startup / system.ADD_IN] if startup else [])
    if not places:
        return Check("Add-in", None, "It has not been built here.")
    if system.NAME == "Windows" and "WindowsApps" in Path(sys.base_prefix).parts:
        return Check(
            "Add-in",
            False,
            "This Python is from the Microsoft Store, which hides the files it writes from Excel.",
            "Install xlrla with another Python, and run `xlrla install` from there.",
        )
    path = next((place for place in places if place.is_file()), None)
    if path is None:
        return Check("Add-in", False, f"{places[0]} is missing.", _INSTALL)
    loading = "" if path.parent == startup else " Excel loads it once you add it to its add-ins."
    is_current = holds(path, build.add_in_bytes())
    stale = f"{path} is from another version of xlrla, or was changed."
    return _judged("Add-in", is_current, f"{path} is up to date.{loading}", stale, _INSTALL)


def _interpreter(python: Path | None) -> Check:
    if python is None:
        if system.NAME == "other":
            return Check("Python", None, "None is recorded for the add-in.")
        return Check("Python", False, f"{configuration.interpreter_file()} names none.", _INSTALL)
    gone = f"{python} is no longer there."
    return _judged("Python", python.is_file(), f"Excel starts {python}.", gone, _INSTALL)


def _mac_script() -> Check:
    path = system.mac_script()
    is_current = holds(path, system.resource("xlrla.applescript").encode())
    broken = f"{path} is missing or out of date."
    return _judged("AppleScript", is_current, f"{path} is up to date.", broken, _INSTALL)


def _formulas(python: Path) -> Check:
    if system.NAME != "Windows":
        return Check("Formulas", None, "They need Windows. Named results serve in their place.")
    # Excel's own bitness decides which is loaded, and the VBA looks in these two folders.
    names = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    found = all(any((folder / name).is_file() for folder in python.parents[:2]) for name in names)
    return _judged(
        "Formulas",
        found,
        "xlwings' DLLs lie beside Python.",
        f"{' or '.join(names)} is not in {python.parent} or the folder above it.",
        "Install xlrla in a virtual environment, not with --user, and run `xlrla install`.",
    )


def _probe(link: str, python: Path, script: str) -> Check:
    """With the flags that the add-in gives it."""
    command = [str(python), "-E", "-P", "-X", "utf8", "-c", script]
    try:
        ran = subprocess.run(
            command, capture_output=True, encoding="utf-8", errors="replace", timeout=_PROBE_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired):
        return Check(link, False, f"{python} does not run, or does not finish.", _REINSTALL)
    last = (ran.stderr.strip().splitlines() or [f"exit code {ran.returncode}"])[-1]
    broken = f"{python} failed: {last.removeprefix('AssertionError: ')}"
    return _judged(link, ran.returncode == 0, ran.stdout.strip(), broken, _REINSTALL)


def _in_excel(earlier: list[Check]) -> list[Check]:
    if system.NAME == "other" or any(check.ok is False for check in earlier):
        remedy = "Run this on Windows or Mac, once every check above passes."
        return [Check("In Excel", False, "Not tried.", remedy)]
    from xlrla.excel.setup.trial import TRIALS, open_example  # Only this needs xlwings.

    checks = []
    remedy = "Close every dialog in Excel and try again. docs/excel.md lists other causes."
    try:
        with open_example() as book:
            for link, trial in TRIALS.items():
                finding = trial(book)
                checks.append(Check(link, True if finding else None, finding or "Not on a Mac."))
    except Exception as error:
        finding = str(error) if isinstance(error, XlrlaError) else system.apology()
        checks.append(Check("In Excel", False, finding, remedy))
    return checks
