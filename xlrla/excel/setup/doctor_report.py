"""The text file that `xlrla doctor --excel` leaves, for a user to attach to a bug report."""

import locale
import platform
import re
import sys
from collections.abc import Iterable
from datetime import datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from xlrla.excel import system
from xlrla.files import write_atomically
from xlrla.version import __version__

_PACKAGES = ("xlwings", "pywin32", "appscript", "pyscipopt", "numpy", "pandas", "plutoprint")


def write_doctor_report(findings: Iterable[str], new_log: str) -> Path:
    """`new_log` is only what was logged about the example: older entries may quote a workbook."""
    lines = [
        f"xlrla {__version__}: doctor's report of {datetime.now():%Y-%m-%d %H:%M}",
        "It holds no data from any workbook of yours.",
        "",
        f"{platform.platform()}, {platform.machine()}, {locale.getencoding()}",
        f"Python {sys.version}",
        ", ".join(filter(None, map(_installed, _PACKAGES))),
        "",
        *findings,
        *(["", "Logged meanwhile:", new_log] if new_log else []),
    ]
    # The home folder's name is the user's own. A quoted path has its backslashes doubled.
    home = r"[\\/]+".join(map(re.escape, re.split(r"[\\/]", str(Path.home()))))
    text = re.sub(home, "~", "\n".join(lines) + "\n", flags=re.IGNORECASE)
    return write_atomically(system.documents() / "xlrla-doctor.txt", text.encode("utf-8-sig"))


def _installed(package: str) -> str:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return ""
