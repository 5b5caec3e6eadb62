"""xlwings' own VBA for starting Python, taken from the installed package and fitted to xlrla."""

import re
from importlib.metadata import distribution
from pathlib import Path

from xlrla.model.errors import XlrlaError

# XlrlaPython.bas has its own GetConfig, ExecuteMac, XLPyCommand and ShowError.
_KEPT = (
    "RunPython",
    "ExecuteWindows",
    "XLPyLoadDLL",
    "XLPy",
    "GetConfigFilePath",
    "GetConfigFromFile",
    "WScript",
    "FileExists",
    "FileExistsOnWindows",
    "FileOrFolderExistsOnMac",
    "ParentFolder",
    "GetMacDir",
    "ToPosixPath",
    "CreateGUID",
    "CheckConda",
)
_CHANGES = {
    'Attribute VB_Name = "xlwings"\n': "Option Private Module\n",
    # A configuration of its own leaves the user's xlwings alone.
    '"myaddin"': '"xlrla"',
    # Neither the sheets of a user's workbook nor its name or path may reach a command line.
    "ActiveWorkbook": "ThisWorkbook",
    # -P keeps the current folder off the import path, where prepare_sys_path would put it.
    ' -B -c ""import xlwings.utils;xlwings.utils.prepare_sys_path(\\""" & PYTHONPATH & "\\""); "': (
        ' -E -P -c """'
    ),
    # A bare cmd.exe is looked for in the current folder first.
    '"cmd.exe /C "': '"%ComSpec% /C "',
    # Only a click may start Python.
    "ExitCode = WScript.Run(": "If Starting Then ExitCode = WScript.Run(",
    # Waiting would freeze Excel. With no wait, nobody would read or delete the log.
    "WaitOnReturn = True": "WaitOnReturn = False",
    '" 2> """ & LOG_FILE & """ "': '" 2> NUL"',
    "Kill LOG_FILE": "",
}
_PROCEDURE = re.compile(
    r"^(?:Public |Private )?(Function|Sub) (\w+)\(.*?^End \1$", re.MULTILINE | re.DOTALL
)


def xlwings_module() -> str:
    """Its licence and declarations, and the procedures that the add-in calls."""
    path = Path(str(distribution("xlwings").locate_file("xlwings/xlwings_custom_addin.bas")))
    source = path.read_text(encoding="cp1252")
    found = list(_PROCEDURE.finditer(source))
    procedures = {procedure[2]: procedure[0] for procedure in found}
    module = source[: found[0].start()] + "\n\n".join(procedures.get(name, "") for name in _KEPT)
    if not (procedures.keys() >= set(_KEPT) and all(old in module for old in _CHANGES)):
        raise XlrlaError("This is not the version of xlwings that xlrla needs. Reinstall xlrla.")
    for old, new in _CHANGES.items():
        module = module.replace(old, new)
    return module + "\n"
