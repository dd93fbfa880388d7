import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tomllib
import zipfile
from pathlib import Path

import pytest
from command_line import in_process
from packaging.requirements import Requirement

import catalytic
from catalytic.analysis import sweep

ROOT = Path(__file__).parent.parent
FOLDERS = ("catalytic", "machine", "programs", "analysis")
LOOSE = ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md", "CHANGELOG.md", "CITATION.cff")


def test_every_public_name_exists():
    assert all(getattr(catalytic, name) is not None for name in catalytic.__all__)


def test_all_that_names_the_release_agrees():
    release = catalytic.__version__
    assert in_process("--version") == f"catalytic {release}\n"
    assert sweep("lcs", 1, engine="reference")[0]["release"] == release
    assert f"\nversion: {release}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.findall(r"\n## (.*)", (ROOT / "CHANGELOG.md").read_text("utf-8"))[0] == release


def test_the_distributions_are_whole_and_run_beside_a_users_own_modules(tmp_path):
    source, site, home = (tmp_path / name for name in ("source", "site", "home"))
    for folder in FOLDERS:
        # Without the links in catalytic/, as on Windows.
        left_out = shutil.ignore_patterns("__pycache__", *FOLDERS[1:])
        shutil.copytree(ROOT / folder, source / folder, ignore=left_out)
    files = [path.relative_to(source) for path in source.rglob("*") if path.is_file()]
    for name in LOOSE:
        shutil.copy(ROOT / name, source)
    (source / "tests").mkdir()
    shutil.copy(__file__, source / "tests")
    # This makes the source distribution, and the wheel from that.
    build = [sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)

    with tarfile.open(tmp_path / f"catalytic_machine-{catalytic.__version__}.tar.gz") as archive:
        top = {name.split("/")[1] for name in archive.getnames() if "/" in name}
    assert top >= {*FOLDERS, *LOOSE} and "tests" not in top

    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert packed == {f"catalytic/{file.as_posix().removeprefix('catalytic/')}" for file in files}

    home.mkdir()
    for name in FOLDERS[1:]:
        (home / f"{name}.py").write_text("raise SystemExit('a module of the user was imported')")
    # -S keeps the editable install's import hook out, so that only the wheel can be found.
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    command = [sys.executable, "-S", "-m", "catalytic", "run", "edit-distance", "ab", "b"]
    environment = {**os.environ, "PYTHONPATH": path}
    # In the clone, the folder catalytic/ comes before the installed package.
    for folder in home, source:
        report = subprocess.check_output(command, cwd=folder, env=environment, text=True)
        assert report.split()[:2] == ["answer", "1"]


@pytest.mark.parametrize(
    ("system", "processor", "python", "allowed"),
    [
        ("linux", "x86_64", "3.14", ["0.45.1", "0.46"]),
        ("win32", "AMD64", "3.11", ["0.45.1", "0.46"]),
        ("darwin", "arm64", "3.13", ["0.45.1", "0.46"]),
        ("darwin", "x86_64", "3.13", ["0.45.1"]),
        ("darwin", "x86_64", "3.14", []),
    ],
)
def test_llvmlite_is_required_only_where_it_has_a_wheel(system, processor, python, allowed):
    computer = {"sys_platform": system, "platform_machine": processor, "python_version": python}
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    needed = [r for r in map(Requirement, listed) if not r.marker or r.marker.evaluate(computer)]
    ranges = [r.specifier for r in needed if r.name == "llvmlite"]
    assert [
        v for versions in ranges for v in versions.filter(["0.44", "0.45.1", "0.46"])
    ] == allowed
    assert any(r.name == "filelock" for r in needed) == (system == "win32")
