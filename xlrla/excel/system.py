"""Where things are kept on the user's computer, and how a file is opened there."""

import ctypes
import itertools
import os
import subprocess
import sys
import traceback
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import platformdirs

from xlrla.files import check_writable
from xlrla.model.errors import OutputError
from xlrla.version import __version__

NAME = {"win32": "Windows", "darwin": "Mac"}.get(sys.platform, "other")
ADD_IN = "xlrla.xlam"


def resource(name: str) -> str:
    """A text file of this package."""
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def own_folder() -> Path:
    """The VBA and the AppleScript spell this out too."""
    return Path.home() / ".xlrla"


def log_file() -> Path:
    return own_folder() / "errors.log"


def startup_folder() -> Path | None:
    """Excel trusts this folder of the user's, and loads what is in it."""
    if NAME == "Windows":
        roaming = os.environ.get("APPDATA") or Path.home() / "AppData/Roaming"
        return Path(roaming, "Microsoft/Excel/XLSTART")
    if NAME == "Mac":
        office = Path.home() / "Library/Group Containers/UBF8T346G9.Office"
        return office / "User Content.localized/Startup.localized/Excel"
    return None


def mac_script() -> Path:
    return Path.home() / "Library/Application Scripts/com.microsoft.Excel/xlrla.applescript"


def cache_folder() -> Path:
    return made(platformdirs.user_cache_path("xlrla", appauthor=False) / "excel")


def documents() -> Path:
    return made(platformdirs.user_documents_path() / "xlrla")


def made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    return folder


def unused(path: Path, open_books: Iterable[str] = ()) -> Path:
    """plan.pdf, or else plan 2.pdf, and so on. Excel opens no two workbooks of one name."""
    taken = {name.casefold() for name in open_books}
    numbered = (path.with_stem(f"{path.stem} {n}") for n in itertools.count(2))
    options = itertools.chain([path], numbered)
    return next(one for one in options if one.name.casefold() not in taken and not one.exists())


def unused_beside(folder: str, name: str, open_books: Iterable[str] = ()) -> Path:
    """A new file in a workbook's folder, or in the user's documents if it has none to write to."""
    if Path(folder).is_absolute():
        with suppress(OutputError, OSError):
            path = unused(Path(folder, name), open_books)
            check_writable(path)
            return path
    return unused(documents() / name, open_books)


def open_file(path: Path) -> None:
    """As a double click would."""
    try:
        if sys.platform == "win32":
            os.startfile(path)
        else:
            mac = ["open", "-b", "com.microsoft.Excel"] if path.suffix == ".xlsx" else ["open"]
            subprocess.run([*(mac if NAME == "Mac" else ["xdg-open"]), path], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise OutputError(f"{path} was saved, but no program opened it.") from error


def alert(message: str) -> None:
    """A dialog of the system's own, for when Excel cannot be reached."""
    if sys.platform == "win32":
        warning_in_front = 0x30 | 0x10000
        ctypes.windll.user32.MessageBoxW(None, message, "xlrla", warning_in_front)
    elif sys.platform == "darwin":
        script = ["on run argv", 'display alert "xlrla" message (item 1 of argv)', "end run"]
        with suppress(OSError):
            subprocess.run(["/usr/bin/osascript", *(f"-e{line}" for line in script), message])


def log(text: str) -> Path:
    """Add details to the log, which keeps only the latest."""
    path = log_file()
    with suppress(OSError, OutputError):
        made(path.parent)
        entry = f"xlrla {__version__}, {datetime.now():%Y-%m-%d %H:%M:%S}: {text}\n"
        path.write_text(read_log()[-100_000:] + entry, "utf-8", "replace")
    return path


def read_log() -> str:
    try:
        return log_file().read_text("utf-8", "replace")
    except OSError:
        return ""


def logged_since(earlier: str) -> str:
    """What the log has gained since it read `earlier`, though it may have lost its start."""
    return read_log().partition(earlier[-50_000:])[2] if earlier else read_log()


def apology() -> str:
    """Logs the exception that is being handled, and gives what to tell the user."""
    details = log(traceback.format_exc())
    return f"Something went wrong that `xlrla doctor` may explain. The details are in {details}."
