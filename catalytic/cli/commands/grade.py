"""The teacher's commands."""

from pathlib import Path
from typing import Annotated

import typer

from ...progress import counting
from ...text import printable, table
from ..tables import Format, print_table

Named = Annotated[str, typer.Argument(help="An exercise file, or the name of one of ours.")]
_METERS = ("calls", "registers", "work_bits")


def grade(
    exercise: Named,
    folder: Annotated[Path, typer.Argument(help="The students' .py files and notebooks.")],
    seconds: Annotated[float, typer.Option(min=1, help="The time for each submission.")] = 60,
    megabytes: Annotated[int, typer.Option(min=100, help="The memory for each.")] = 1024,
    form: Format = None,
) -> None:
    """Judge students' answers to an exercise. This runs their code, and is no sandbox."""
    from ...analysis.tables.table import Table
    from ...exercises import grading
    from ...exercises.sheets import exercise_named
    from ...machine import InputError

    exercise_named(exercise)
    files = {str(file.relative_to(folder)): file for file in grading.files_in(folder, exercise)}
    others = [name for name, file in files.items() if file.suffix.lower() not in (".py", ".ipynb")]
    if len(others) == len(files):
        raise InputError(f"{folder} holds no .py file and no notebook")
    said = {}
    with counting("grade", "files") as progress:
        for done, (name, file) in enumerate(files.items()):
            progress(done, len(files))
            if name not in others:
                said[name] = grading.grade(exercise, file, seconds, megabytes)
    header = ("submission", "solved", "verdict", *_METERS, "covers", "complaint", "counterexample")
    rows = []
    for name, j in said.items():
        remarks = j.covers, j.complaint, j.counterexample
        rows.append((name, j.solved, j.verdict, *map(j.used.get, _METERS), *remarks))
    notes = [f"{name} was left out: it is no .py file and no notebook" for name in others]
    notes.append(f"{sum(j.solved for j in said.values())} of {len(said)} have solved it.")
    if form:
        return print_table(Table(exercise, header, rows, notes), form)
    # What is too long for a column stands under its row.
    short = (["" if cell is None else cell for cell in row[:6]] for row in rows)
    top, *lines = table([name.replace("_", " ") for name in header[:6]], short).splitlines()
    print(top)
    for line, row in zip(lines, rows, strict=True):
        print(line)
        for remark in filter(None, dict.fromkeys(row[6:])):
            print(f"    {printable(str(remark))}")
    print("", *map(printable, notes), sep="\n")


def hand_out(
    exercise: Named,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A new .ipynb or .py file to write.")
    ] = None,
    link: Annotated[
        str | None, typer.Option(metavar="URL", help="Print a link into the playground there.")
    ] = None,
) -> None:
    """Turn an exercise into a notebook, a script or a link for students."""
    from ...exercises import sheets
    from ...machine import InputError

    writers = {".ipynb": sheets.as_notebook, ".py": sheets.as_script}
    if not (output or link) or (output and output.suffix not in writers):
        raise InputError("give -o with a file that ends in .ipynb or .py, or --link")
    answers, file = sheets.exercise_named(exercise).answers, sheets.file_named(exercise)
    if not (sheet := sheets.sheet_of(file)).judge:
        raise InputError(
            f"{file} must end its starting text with `from catalytic.exercises import …`"
        )
    if link:
        print(sheets.as_link(sheet, link))
    if output:
        judging = f"judge({Path(exercise).name!r}, {', '.join(answers)})"
        try:
            with output.open("x", encoding="utf-8") as stream:
                stream.write(writers[output.suffix](sheet, judging))
        except OSError as error:
            raise InputError(f"{output} was not written: {error.strerror}") from None


def register(app: typer.Typer) -> None:
    app.command("hand-out")(hand_out)
    app.command("grade")(grade)
