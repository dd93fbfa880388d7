"""Writes the playground as static files: python playground/build.py FOLDER [MANUAL_URL]."""

import html
import json
import re
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

import notices
from attrs import asdict

from catalytic.exercises.sheets import COURSE, sheet_of
from catalytic.viewer.bundle import script

HERE = Path(__file__).resolve().parent
MODULES = HERE / "node_modules"
PYODIDE = "pyodide.mjs pyodide.asm.mjs pyodide.asm.wasm pyodide-lock.json python_stdlib.zip"
PACKAGES = {"catalytic": "", "machine": "machine", "programs": "programs", "analysis": "analysis"}


def build(target: Path, manual: str = "") -> None:
    if not (MODULES / "pyodide").is_dir():
        sys.exit("the playground's npm packages are missing: run `make playground`")
    if target.exists() and any(target.iterdir()) and not (target / "catalytic.zip").exists():
        sys.exit(f"{target} holds other files: name a new folder, or an earlier playground")
    (target / "pyodide").mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target / "catalytic.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for file, name in _python_files():
            archive.writestr(name.as_posix(), file.read_bytes())
    for name in PYODIDE.split():
        # A browser loads a module only as JavaScript, and not every server knows that .mjs is that.
        shutil.copyfile(
            MODULES / "pyodide" / name, target / "pyodide" / name.replace(".mjs", ".js")
        )
    for name in ("style.css", "worker.js"):
        shutil.copyfile(HERE / "site" / name, target / name)
    subprocess.run(["node", HERE / "precompile.js", target.resolve()], check=True)
    page = (HERE / "site/index.html").read_text(encoding="utf-8")
    link = f'<a href="{html.escape(manual)}" target="_blank">Manual</a>' if manual else ""
    (target / "index.html").write_text(page.replace("<!-- manual -->", link), encoding="utf-8")
    written = {
        "stepper.js": script("recorded") + "export { address, openRecording, setAddress };\n",
        "examples.js": f"export default {json.dumps(_menu())};\n",
    }
    for name, text in written.items():
        (target / name).write_text(text, encoding="utf-8")
    options = ["--bundle", "--minify", "--format=esm", "--log-level=warning"]
    options += [f"--external:./{name}" for name in written]
    options += [f"--outdir={target}", f"--metafile={(listing := target / 'bundled.json')}"]
    subprocess.run([MODULES / ".bin/esbuild", HERE / "site/app.js", *options], check=True)
    bundled = re.findall(r"node_modules/((?:@[^/]+/)?[^/]+)/", listing.read_text(encoding="utf-8"))
    listing.unlink()
    found = [*notices.of_pyodide(), notices.from_pip("attrs")]
    found += map(notices.from_npm, sorted(set(bundled)))
    (target / "licences.html").write_text(notices.page(found), encoding="utf-8")


def _python_files() -> Iterator[tuple[Path, Path]]:
    """The package as it is installed, its one dependency there, and the playground's own code."""
    for folder, inner in PACKAGES.items():
        for file in sorted((root := HERE.parent / folder).rglob("*.py")):
            yield file, "catalytic" / Path(inner) / file.relative_to(root)
    for listed in distribution("attrs").files or ():
        if listed.suffix not in (".pyc", ".pyi"):
            yield Path(listed.locate()), Path(listed)
    yield HERE / "runner.py", Path("runner.py")


def _menu() -> dict[str, list[dict[str, str]]]:
    """Each group's entries. An example's name is that of its file, without the number."""
    examples = map(sheet_of, sorted((HERE / "examples").glob("*.py")))
    first = ["dirty-scratch", "noise", "square"]
    return {
        "Examples": [asdict(sheet) | {"name": sheet.name.split("-", 1)[1]} for sheet in examples],
        "Exercises": [asdict(sheet_of(COURSE[name])) for name in dict.fromkeys([*first, *COURSE])],
    }


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    build(Path(sys.argv[1]), *sys.argv[2:])
