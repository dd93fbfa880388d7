"""Puts the site together: the lessons, the stories, Sphinx's pages, MathJax and the playground."""

import runpy
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from . import ROOT, Flaw, lessons, stories

MATHJAX = ROOT / "playground/node_modules/mathjax/es5/tex-svg-full.js"  # one file, and no fonts


def build(target: Path, *, execute: bool = True, npm: bool = True) -> None:
    """An earlier site at `target` is replaced only once the new one is whole."""
    if npm and not MATHJAX.exists():
        raise Flaw("the npm packages are missing: run `make site`")
    empty = not target.exists() or (target.is_dir() and not any(target.iterdir()))
    if not empty and not (target / "searchindex.js").exists():
        raise Flaw(f"{target} holds other files: name a new folder, or an earlier site")
    with TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        site, executed = Path(scratch, "site"), Path(scratch, "executed")
        if execute:
            lessons.publish(executed, site / "notebooks")
        command = [sys.executable, str(ROOT / "playground/build.py"), str(site / "playground")]
        command.append("../index.html")
        playground = pool.submit(subprocess.call, command) if npm else None
        told = pool.submit(stories.publish, site)
        write_pages(ROOT, site, executed)
        told.result()
        if playground:
            shutil.copy(MATHJAX, site / "_static")
            if playground.result():
                raise Flaw("the playground could not be built")
        (site / "licences.html").write_text(_licences(npm), encoding="utf-8")
        shutil.copy(site / "README.html", site / "index.html")
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(site, target)
    print(f"The site is in {target}")


def _licences(npm: bool) -> str:
    """Of the packages whose scripts and styles go into the site."""
    notices = runpy.run_path(str(ROOT / "playground/notices.py"))
    found = [
        *map(notices["from_pip"], ("furo", "sphinx-basic-ng", "sphinx", "myst-nb", "pygments"))
    ]
    if not npm:
        return str(notices["page"](found))
    more = ' The playground has <a href="playground/licences.html">a list of its own</a>.'
    return str(notices["page"]([*found, notices["from_npm"]("mathjax")], more))


def write_pages(root: Path, site: Path, executed: Path) -> None:
    """Sphinx reads the repository as it lies, so that a link means the same as on a Git host."""
    from sphinx.cmd.build import build_main

    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
    options += ["--doctree-dir", str(site.parent / "doctrees"), "-D", f"executed={executed}"]
    if build_main([*options, str(root), str(site)]):
        raise Flaw("the pages have the flaws listed above")
