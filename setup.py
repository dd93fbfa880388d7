"""Four top-level folders install under one name, so a user's own analysis.py shadows nothing."""

from setuptools import find_packages, setup

FOLDERS = {"catalytic": "catalytic"} | {
    f"catalytic.{folder}": folder for folder in ("machine", "programs", "analysis")
}
inside = {f"{name}.{each}" for name, folder in FOLDERS.items() for each in find_packages(folder)}
setup(package_dir=FOLDERS, packages=sorted({*FOLDERS, *inside}))
