"""The zip archive that holds a workbook's parts, unpacked only within the limits."""

import posixpath
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from urllib.parse import unquote
from xml.etree import ElementTree

from python_calamine import CalamineError

from xlrla.inputs import limits
from xlrla.inputs.sources.disk import refusal
from xlrla.model.errors import InputError, Place

DAMAGED = (
    "The workbook is damaged or cut short. Copy it again from where it came, "
    "or let Excel repair it and save it."
)
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    ElementTree.ParseError,
    CalamineError,
    EOFError,
    LookupError,
    RuntimeError,
    ValueError,
)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns each way in which a damaged workbook fails into one message."""
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in Calamine is no Exception, and has no class that can be imported.
        if isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException":
            raise refusal(path, DAMAGED) from None
        raise


class Package:
    """Parts are named in lower case."""

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self.path, self.archive, self.place = path, archive, Place(path.name)
        self.parts = {part.filename.replace("\\", "/").lower(): part for part in archive.filelist}
        unpacked = sum(part.file_size for part in archive.filelist)
        limits.UNPACKED_SIZE.check(unpacked / limits.MEGABYTE, self.place)

    def open(self, part: str) -> IO[bytes]:
        return self.archive.open(self.parts[part])

    def read(self, part: str) -> bytes:
        size = self.parts[part].file_size
        limits.PART_SIZE.check(size / limits.MEGABYTE, self.place)
        with self.open(part) as stream:
            return stream.read(size + 1)

    def xml(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.read(part))

    def related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part links to, by the link's id."""
        folder, name = posixpath.split(part)
        links = f"{folder}/_rels/{name}.rels"
        return {
            link.attrib["Id"]: posixpath.normpath(
                posixpath.join(folder, unquote(link.attrib["Target"]).replace("\\", "/"))
            )
            .lstrip("/")
            .lower()
            for link in (self.xml(links) if links in self.parts else ())
            if link.get("Type", "").endswith(f"/{kind}")
        }
