"""The user's logo, as a picture that travels inside the report."""

import base64
import io
from pathlib import Path
from xml.etree import ElementTree

from xlrla.files import PathLike
from xlrla.model.errors import InputError

_MOST_PIXELS = (1200, 400)  # Sharp in print at the size shown, and small enough to mail.


def embedded_logo(path: PathLike | None) -> str | None:
    """A data: address for the picture in a file."""
    if path is None:
        return None
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the logo {path}: {error.strerror}.") from error
    kind, picture = ("svg+xml", content) if _is_svg(content) else ("png", _as_png(content, path))
    return f"data:image/{kind};base64,{base64.b64encode(picture).decode()}"


def _is_svg(content: bytes) -> bool:
    try:
        return ElementTree.fromstring(content).tag == "{http://www.w3.org/2000/svg}svg"
    except (ElementTree.ParseError, LookupError, ValueError):
        return False


def _as_png(content: bytes, path: PathLike) -> bytes:
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF", "BMP", "WEBP")) as file:
            picture = ImageOps.exif_transpose(file).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError(
            f"The logo {path} is not a picture that can be read. Save it as PNG, JPEG or SVG."
        ) from error
    picture.thumbnail(_MOST_PIXELS)
    png = io.BytesIO()
    picture.save(png, "PNG")
    return png.getvalue()
