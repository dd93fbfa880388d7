"""What `make site`, `make lessons`, `make student-lessons` and `make figures` run."""

import argparse
import sys
from pathlib import Path

from . import Flaw, building, figures, lessons


def main() -> None:
    parser = argparse.ArgumentParser("python -m manual", description=__doc__)
    jobs = parser.add_subparsers(dest="job", required=True)
    site = jobs.add_parser("site", help="Build the site.")
    site.add_argument("folder", type=Path, help="A new folder, or an earlier site to replace.")
    site.add_argument("--stored", action="store_true", help="Do not execute the lessons.")
    site.add_argument("--no-npm", action="store_true", help="Leave out MathJax and the playground.")
    for name, text in (("lessons", "the outputs of lessons"), ("figures", "the figures of pages")):
        job = jobs.add_parser(name, help=f"Refresh {text}.")
        job.add_argument("files", type=Path, nargs="*", help="By default, all of them.")
    blank = jobs.add_parser("student-lessons", help="Write the lessons without their solutions.")
    blank.add_argument("folder", type=Path, help="It must hold none of them yet.")
    asked = parser.parse_args()
    try:
        if missing := [file for file in getattr(asked, "files", ()) if not file.is_file()]:
            raise Flaw(f"there is no file {missing[0]}")
        if asked.job == "site":
            building.build(asked.folder.resolve(), execute=not asked.stored, npm=not asked.no_npm)
        elif asked.job == "student-lessons":
            lessons.write_unsolved(asked.folder)
        else:
            (lessons if asked.job == "lessons" else figures).refresh(asked.files)
    except Flaw as flaw:
        sys.exit(f"error: {flaw}")


if __name__ == "__main__":
    main()
