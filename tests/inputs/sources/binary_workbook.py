"""Writes a small .xlsb file, record by record, as no free program does."""

import struct
import zipfile

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"


def record(kind, data=b""):
    def short(number):
        return bytes([number & 127 | 128]) + short(number >> 7) if number > 127 else bytes([number])

    return short(kind) + short(len(data)) + data


def text(words):
    return struct.pack("<I", len(words)) + words.encode("utf-16-le")


def cell(column, value):
    """Text that ends in % becomes a number in the built-in percent format."""
    is_percent = isinstance(value, str) and value.endswith("%")
    head = struct.pack("<II", column, is_percent)
    if value == "#N/A":
        return record(3, head + b"\x2a")
    if isinstance(value, str) and not is_percent:
        return record(6, head + text(value))
    return record(5, head + struct.pack("<d", float(value[:-1]) / 100 if is_percent else value))


def links(*targets):
    listed = "".join(
        f'<Relationship Id="rId{n}" Type="{RELATIONS}/{kind}" Target="{target}"/>'
        for n, (kind, target) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{PACKAGE}/relationships">{listed}</Relationships>'


def write_xlsb(path, tables):
    """All tables on one sheet called Data, each under its name."""
    cells, names, top = b"", b"", 1
    for name, rows in tables.items():
        for n, row in enumerate(rows, top):
            cells += record(0, struct.pack("<IIHBHI", n, 0, 300, 0, 0, 0))
            cells += b"".join(cell(c, value) for c, value in enumerate(row, 1) if value is not None)
        area = struct.pack("<BHIIHH", 0x3B, 0, top, top + len(rows) - 1, 1, len(rows[0]))
        formula = struct.pack("<I", len(area)) + area + struct.pack("<Ii", 0, -1)
        names += record(39, struct.pack("<IBi", 0, 0, -1) + text(name) + formula)
        top += len(rows) + 2
    book = (
        record(131)
        + record(143)
        + record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Data"))
    )
    book += record(144) + record(353) + record(357) + record(362, struct.pack("<Iiii", 1, 0, 0, 0))
    book += record(354) + names + record(132)
    sheet = record(129) + record(148, struct.pack("<IIII", 0, top, 0, 9))
    sheet += record(145) + cells + record(146) + record(130)
    style = [record(47, struct.pack("<HH12x", 0, code)) for code in (0, 10)]
    styles = record(278) + record(626, struct.pack("<I", 1)) + style[0] + record(627)
    styles += record(617, struct.pack("<I", 2)) + b"".join(style) + record(618) + record(279)
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types"><Default Extension="bin" '
        'ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>',
        "_rels/.rels": links(("officeDocument", "xl/workbook.bin")),
        "xl/_rels/workbook.bin.rels": links(
            ("worksheet", "worksheets/sheet1.bin"), ("styles", "styles.bin")
        ),
        "xl/workbook.bin": book,
        "xl/styles.bin": styles,
        "xl/worksheets/sheet1.bin": sheet,
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path
