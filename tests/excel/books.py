"""Looking into a workbook that is open in xlwings."""


def named(book, name):
    return book.names[name].refers_to_range.value


def titles(book):
    return [sheet.name for sheet in book.sheets]


def text(sheet):
    rows = sheet.used_range.options(ndim=2, err_to_str=True).value
    return "\n".join(str(value) for row in rows for value in row if value is not None)


def column(book, name, heading):
    header, *rows = named(book, name)
    index = next(n for n, own in enumerate(header) if own.startswith(heading))
    return [row[index] for row in rows]
