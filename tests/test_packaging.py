import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import catalytic

ROOT = Path(__file__).parent.parent
FOLDERS = ("catalytic", "machine", "programs", "analysis")


def test_every_public_name_exists():
    assert all(getattr(catalytic, name) is not None for name in catalytic.__all__)


def test_the_wheel_is_whole_and_runs_beside_a_users_own_modules(tmp_path):
    source, site, home = (tmp_path / name for name in ("source", "site", "home"))
    for folder in FOLDERS:
        # Without the links in catalytic/, as on Windows.
        left_out = shutil.ignore_patterns("__pycache__", *FOLDERS[1:])
        shutil.copytree(ROOT / folder, source / folder, ignore=left_out)
    files = [path.relative_to(source) for path in source.rglob("*") if path.is_file()]
    for name in ("pyproject.toml", "setup.py", "README.md"):
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)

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
