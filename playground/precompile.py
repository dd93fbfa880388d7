"""Run by Pyodide at build time: adds bytecode to both archives, so that the page starts sooner."""

import importlib.util
import py_compile
import sys
import zipfile
from pathlib import Path

SITE, PACKAGE = Path("/site"), Path("/package")


def bytecode(source: bytes, name: str) -> bytes:
    Path("module.py").write_bytes(source)
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile("module.py", "module.pyc", name, True, invalidation_mode=unchecked)
    return Path("module.pyc").read_bytes()


with zipfile.ZipFile(SITE / "catalytic.zip") as archive:
    archive.extractall(PACKAGE)
sys.path.insert(0, str(PACKAGE))
importlib.import_module("runner")
loaded = sorted({getattr(module, "__file__", None) or "" for module in sys.modules.values()})

with (
    zipfile.ZipFile(SITE / "catalytic.zip", "a", zipfile.ZIP_DEFLATED) as package,
    zipfile.ZipFile(SITE / "pyodide/python_stdlib.zip", "a", zipfile.ZIP_DEFLATED) as library,
):
    for file in (file for file in loaded if file.endswith(".py")):
        if Path(file).is_relative_to(PACKAGE):
            cached = Path(importlib.util.cache_from_source(file)).relative_to(PACKAGE)
            package.writestr(str(cached), bytecode(Path(file).read_bytes(), file))
        elif inner := file.partition(".zip/")[2]:
            library.writestr(inner + "c", bytecode(library.read(inner), file))
