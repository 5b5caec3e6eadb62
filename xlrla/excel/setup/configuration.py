"""The user's own record of which Python the add-in starts, and of where the add-in was put."""

import sys
from pathlib import Path

from xlrla.excel import system
from xlrla.model.errors import XlrlaError

_REMEDY = "Install xlrla in a folder with a plainer name, and run `xlrla install` from there."


def interpreter_file() -> Path:
    return system.own_folder() / "xlrla.conf"


def add_ins_file() -> Path:
    return system.own_folder() / "add-ins.txt"


def interpreter_record() -> bytes:
    """This Python, as a line in xlwings' format."""
    if system.NAME != "Windows":
        return f'"INTERPRETER_MAC","{_checked(sys.executable, "")}"\n'.encode()
    # VBA and xlwings' DLL know only the system's code page.
    if not _in_code_page(str(Path.home())):
        raise XlrlaError(
            f"Excel's macros cannot read {Path.home()}, as Windows is set to another language. "
            "In Control Panel > Region > Administrative, change the system locale to match."
        )
    path = sys.executable if _in_code_page(sys.executable) else _short_path(sys.executable)
    if not _in_code_page(path):
        raise XlrlaError(f"Excel's macros cannot spell {path}. {_REMEDY}")
    return f'"INTERPRETER_WIN","{_checked(path, "%")}"\r\n'.encode(_encoding())


def recorded_interpreter() -> Path | None:
    try:
        return Path(interpreter_file().read_text(_encoding()).split('"')[3])
    except (OSError, UnicodeError, IndexError):
        return None


def recorded_add_ins() -> list[Path]:
    """The latest first."""
    try:
        paths = map(Path, add_ins_file().read_text("utf-8").splitlines())
    except (OSError, UnicodeError):
        return []
    return [path for path in paths if path.name == system.ADD_IN]


def _checked(path: str, special: str) -> str:
    for character in f'"\n{special}':
        if character in path:
            raise XlrlaError(f"Excel cannot start {path}, for the {character!r} in it. {_REMEDY}")
    return path


def _encoding() -> str:
    return "mbcs" if system.NAME == "Windows" else "utf-8"


def _in_code_page(text: str) -> bool:
    return text.encode(_encoding(), "replace").decode(_encoding()) == text


def _short_path(path: str) -> str:
    """Its folder's 8.3 name, or the same again on a disk that keeps none."""
    import win32api

    return str(Path(win32api.GetShortPathName(str(Path(path).parent)), Path(path).name))
