"""The Windows computer as its user meets it: commands, the registry, and Excel's presence."""

import subprocess
import winreg
from contextlib import contextmanager


def run(*command, **options):
    """With both streams as one text."""
    return subprocess.run(
        list(map(str, command)),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        timeout=900,
        **options,
    )


@contextmanager
def registry_value(root, key, name, value):
    with winreg.CreateKey(root, key) as opened:
        winreg.SetValueEx(opened, name, 0, winreg.REG_SZ, value)
        try:
            yield
        finally:
            winreg.DeleteValue(opened, name)


def excel_registered():
    class_id = "{00024500-0000-0000-C000-000000000046}"
    return registry_value(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID", "", class_id)
