"""Reading what was written, with libraries and programs that did not write it."""

import subprocess

import openpyxl
from openxml_audit import OpenXmlValidator

from tests.programs import program


def stored(path):
    return openpyxl.load_workbook(path, data_only=True)


def cells(book, name):
    ((sheet, address),) = book.defined_names[name].destinations
    found = book[sheet][address.replace("$", "")]
    return found if isinstance(found, tuple) else ((found,),)


def value(book, name):
    return cells(book, name)[0][0].value


def records(book, name):
    header, *rows = ([cell.value for cell in row] for row in cells(book, name))
    return [dict(zip(header, row, strict=True)) for row in rows]


def text(sheet):
    return "\n".join(str(each) for row in sheet.values for each in row if each is not None)


def findings(path):
    return {error.description for error in OpenXmlValidator().validate(path).errors}


def converted(paths, kind, folder):
    """The files as LibreOffice saves them. It calculates formulas that have no stored value."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", kind, "--outdir", folder]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=600)
    return [folder / f"{path.stem}.{kind}" for path in paths]
