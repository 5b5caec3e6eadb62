"""A text file's bytes as text."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_HIGH_RUN = re.compile(rb"([A-Za-z]?)([\x80-\xff]+)(?=([A-Za-z]?))")
_SAMPLE = 200_000

CODE_PAGES = {"cp1252": "Western European (Windows-1252)", "gb18030": "Chinese (GB18030)"}


def has_mark(data: bytes) -> bool:
    return any(data.startswith(mark) for mark, _ in _MARKS)


def unicode_text(data: bytes) -> str | None:
    """The text, if the bytes are in a Unicode encoding, which leaves nothing to guess."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    start = data[:1000]
    if encoding == "utf-8" and 4 * start.count(0) > len(start):
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def code_page(files: list[bytes]) -> str:
    """One guess for all of a case's files, so that their ids agree.

    A Western accent stands alone, or in a pair within a word. Chinese comes in longer runs.
    """
    western = chinese = 0
    for data in files:
        try:
            data.decode("gb18030")
        except UnicodeDecodeError:
            return "cp1252"
        for before, run, after in _HIGH_RUN.findall(data[:_SAMPLE]):
            in_word = (before or after) and run.decode("cp1252", "replace").isalpha()
            if len(run) == 1 or (len(run) <= 3 and in_word):
                western += len(run)
            else:
                chinese += len(run)
    return "gb18030" if chinese > western else "cp1252"
