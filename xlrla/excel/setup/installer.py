"""Puts the add-in where Excel loads it, and takes it away again. All within the user's folders."""

import shutil
from contextlib import suppress
from pathlib import Path

from xlrla.excel import system
from xlrla.excel.setup import build, configuration, host
from xlrla.files import PathLike, check_writable, write_atomically
from xlrla.model.errors import OutputError, XlrlaError

STORE_PYTHON = (
    "This Python is from the Microsoft Store, which hides the files it writes from Excel."
)
STORE_REMEDY = "Double-click xlrla's installer, which brings a Python of its own."


def install(directory: PathLike | None = None) -> list[Path]:
    """Build the add-in, into Excel's start-up folder unless told otherwise, and record this Python.

    Returns the files written, the add-in first.
    """
    folder = system.startup_folder() if directory is None else Path(directory).absolute()
    if folder is None:
        raise XlrlaError("Excel runs on Windows and Mac. To build the add-in here, give --dir DIR.")
    if host.is_store_python():
        raise XlrlaError(f"{STORE_PYTHON} {STORE_REMEDY}")
    add_in = folder / system.ADD_IN
    add_ins = dict.fromkeys([add_in, *configuration.recorded_add_ins()])
    contents = {
        add_in: build.add_in_bytes(),
        configuration.interpreter_file(): configuration.interpreter_record(),
        configuration.add_ins_file(): "".join(f"{path}\n" for path in add_ins).encode(),
    }
    if system.NAME == "Mac":
        contents[system.mac_script()] = system.resource("xlrla.applescript").encode()
    # An add-in that is up to date is left alone, so Excel need not be closed.
    changed = {path: content for path, content in contents.items() if not holds(path, content)}
    for path in changed:
        check_writable(system.made(path.parent) / path.name)
    for path, content in changed.items():
        write_atomically(path, content)
    return list(contents)


def uninstall() -> list[Path]:
    """Remove what `install` wrote, and the add-in's cache. Returns the files removed."""
    startup = system.startup_folder()
    add_ins = configuration.recorded_add_ins() + ([startup / system.ADD_IN] if startup else [])
    records = [configuration.interpreter_file(), configuration.add_ins_file(), system.log_file()]
    removed = []
    for path in dict.fromkeys([*add_ins, system.mac_script(), *records]):
        try:
            path.unlink()
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError as error:
            raise OutputError(f"Cannot remove {path}. Close Excel, and try again.") from error
        removed.append(path)
    with suppress(OSError):
        system.own_folder().rmdir()
    with suppress(OutputError):
        shutil.rmtree(system.cache_folder(), ignore_errors=True)
    return removed


def holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False
