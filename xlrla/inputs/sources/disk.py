"""Opening a user's file, with a sentence in place of each way in which that fails."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlrla.inputs import limits
from xlrla.model.errors import Fault, InputError, Place


def refusal(path: Path, message: str) -> InputError:
    return InputError([Fault(message, Place(path.name or str(path)))])


@contextmanager
def opening(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        message = "There is no such file or folder. Check the name."
        raise InputError([Fault(message, Place(str(path)))]) from None
    except OSError as error:
        remedy = "Close it in other programs, and see that you may read it."
        raise refusal(path, f"It cannot be read ({error.strerror}). {remedy}") from None


def size_checked(path: Path) -> Path:
    limits.FILE_SIZE.check(path.stat().st_size / limits.MEGABYTE, Place(path.name))
    if not path.is_file():
        raise refusal(path, "This is not an ordinary file. Save the table as one.")
    return path
