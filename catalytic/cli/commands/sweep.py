import json
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from ...progress import counting
from ...text import printable, table
from .. import lists, options
from ..flags import WithProblemFlags
from ..look import Look
from ..resources import draw_resources, own_bounds
from ..tables import Format, print_table, working


def _several(*flags: str, help: str, metavar: str = "LIST") -> Any:
    return typer.Option(*flags, metavar=metavar, help=help, show_default=False)


def sweep(
    problem: Annotated[
        str,
        typer.Argument(
            help="A problem, as for `run`; or a Python file that defines program(n, …) or main."
        ),
    ],
    n: Annotated[
        list[str] | None,
        _several("--n", "--sizes", help="The sizes: 4,6,8 or 4..8 or 4..20+4 or 4..64x2."),
    ] = None,
    algorithm: Annotated[
        list[str] | None, _several(help="Algorithms, or all. By default the first.")
    ] = None,
    family: Annotated[
        list[str] | None, _several(help="Kinds of input, or all. By default the first.")
    ] = None,
    classes: Annotated[str | None, _several(help="Numbers of colour classes.")] = None,
    epsilon: Annotated[str | None, _several(help="Values of the paper's ε.")] = None,
    method: Annotated[str | None, _several(help="For strings: interpolation, crr.")] = None,
    paper: options.Paper = False,
    settings: Annotated[
        list[str] | None,
        _several(
            "--set",
            metavar="NAME=LIST",
            help="Any other option, by its name in Python. May be repeated.",
        ),
    ] = None,
    seed: Annotated[
        list[str] | None, _several(help="Seeds of the input, tape and random bits. By default 0.")
    ] = None,
    seeds: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Short for the seeds 0 to N - 1.")
    ] = None,
    tape: Annotated[
        list[str] | None, _several(help="random (the default), zeros, ones, mixed, or files.")
    ] = None,
    engine: options.Engine = "native",
    fast_forward: options.FastForward = True,
    max_steps: options.MaxSteps = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Where rows go. By default sweep-PROBLEM.jsonl."
        ),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also draw the resources against n, as `plot scaling`."),
    ] = None,
    retry: Annotated[
        bool, typer.Option("--retry", help="Measure again the points that did not finish.")
    ] = False,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processes. By default one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")
    ] = None,
    as_json: options.Json = False,
    form: Format = None,
) -> None:
    """Measure over sizes, parameters, algorithms, seeds and inputs.

    Every combination is a row of the output file. Give the same command again to resume.
    """
    from ...analysis.sweeps.sweep import sweep
    from ...analysis.sweeps.table import outcome, sweep_table
    from ...program_file import load_template
    from ..picture import Picture

    if seed and seeds:
        raise typer.BadParameter("give --seed or --seeds, not both")
    named = {"classes": classes, "epsilon": epsilon, "method": method, "paper": paper or None}
    texts = [f"{name}={text}" for name, text in named.items() if text is not None]
    choices: dict[str, Any] = {
        "problem": problem,
        "algorithms": lists.names(algorithm),
        "families": lists.names(family),
    }
    file = Path(problem) if problem.endswith(".py") else None
    with working(form, as_json):
        own = load_template(file) if file else {}
    if file:
        choices = _own(file, own, choices)
    if not n and "sizes" not in own:
        raise typer.BadParameter("give the sizes with --n")
    output = output or Path(f"sweep-{Path(problem).stem}.jsonl")
    picture = Picture(Look(plot), [file, output, *(lists.names(tape) or ())]) if plot else None
    if picture:
        own_bounds(file, own)  # refused now, and not after the sweep
    try:
        # What the user's code prints must not mix with the report.
        with redirect_stdout(sys.stderr), counting(Path(problem).stem, "points") as progress:
            rows = sweep(
                sizes=lists.numbers(n) if n else own["sizes"],
                parameters=lists.settings([*texts, *(settings or ())]),
                seeds=lists.numbers(seed) if seed else range(seeds or 1),
                tapes=lists.names(tape) or "random",
                engine=engine,
                fast_forward=fast_forward,
                max_steps=max_steps,
                output=output,
                retry=retry,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
                **choices,
            )
    except KeyboardInterrupt:
        note = f"stopped: the finished rows are in {output}, and the same command resumes"
        print(printable(note), file=sys.stderr)
        raise typer.Exit(130) from None
    if form:
        print_table(sweep_table(rows), form, [_summary(rows, output)])
    else:
        print(json.dumps(rows) if as_json else _report(rows, output))
    if picture and any(row["status"] == "ok" for row in rows):
        with working(form, as_json):
            draw_resources(picture, rows, file, own)
        print(printable(f"Wrote {plot}."), file=sys.stderr)
    elif picture:
        print(printable(f"No point finished, so {plot} was not written."), file=sys.stderr)
    # A randomized algorithm may err now and then, unless its own file says what is acceptable.
    lenient = not choices.get("acceptable")
    outcomes = {r["status"] if lenient and r.get("random_bits") else outcome(r) for r in rows}
    raise typer.Exit(1 if outcomes - {"ok", "over budget"} else 0 if "ok" in outcomes else 3)


def _own(path: Path, names: dict[str, Any], choices: dict[str, Any]) -> dict[str, Any]:
    from ...analysis.sweeps.axes import chosen
    from ...program_file import acceptable_of

    own = {"problem": names["program"], "name": path.stem, "acceptable": acceptable_of(names)}
    for key, what in (("algorithms", "the algorithm"), ("families", "the family")):
        known = names.get(key)
        own[key] = chosen(choices[key], what, known) if known else choices[key]
    return own | {key: names.get(key) for key in ("sample", "solve")}


def _report(rows: Sequence[dict[str, Any]], output: Path) -> str:
    from ...analysis.sweeps.table import sweep_table

    found = sweep_table(rows, titles=False)
    header, lines, numeric = found.for_people()
    text = table(header, lines, right=[k for k, right in enumerate(numeric) if right])
    return "\n\n".join(filter(None, (text, "\n".join(found.notes), _summary(rows, output))))


def _summary(rows: Sequence[dict[str, Any]], output: Path) -> str:
    from ...analysis.sweeps.table import tally

    again = any(row["status"] in ("failed", "crashed") for row in rows)
    advice = " (--retry measures the unfinished ones again)" if again else ""
    return printable(f"{tally(rows)}; rows in {output}{advice}")


def register(app: typer.Typer) -> None:
    app.command("sweep", cls=WithProblemFlags, no_args_is_help=True)(sweep)
