import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...progress import counting
from ...text import printable
from .. import lists, options
from ..compose import group
from ..flags import WithProblemFlags
from ..look import Look, with_look
from ..resources import draw_resources

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Problem = Annotated[
    str, typer.Argument(help="A problem's name, or a Python file that defines program(n, …).")
]
Size = Annotated[
    int | None,
    typer.Option(
        "--n",
        parser=options.large_number,
        metavar="N",
        help="The input's size. By default 16 for stconn, 32 for grid, and otherwise up to 8.",
    ),
]
Measured = Annotated[
    Path | None, typer.Option(metavar="SWEEP", help="Take the runs from this sweep file.")
]
Panel = Annotated[
    str | None, typer.Option(metavar="NAME", help="Draw one panel only, such as work-bits.")
]
Cheap = Annotated[
    int | None,
    typer.Option(
        parser=options.large_number,
        metavar="N",
        help="Run only what is predicted to take at most N steps. By default 5e9.",
    ),
]

_SIZES = (2, 3, 4, 6, 8)
_NOT_OPTIONS = {"problem", "problems", "n", "ax", "measured", "max_steps", "sample", "depths"}


def scaling(
    look: Look,
    source: Annotated[
        str, typer.Argument(help="A sweep file; or a problem or FILE.py, for a small sweep.")
    ],
    meter: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LIST",
            help="Meters or counters. By default steps,work_bits,catalytic_bits.",
        ),
    ] = None,
    program: Annotated[
        Path | None,
        typer.Option(metavar="FILE.py", help="Your swept program, for its predictions and bounds."),
    ] = None,
    n: Annotated[
        list[str] | None, typer.Option("--n", metavar="LIST", help="The sizes to sweep.")
    ] = None,
    settings: options.Settings = None,
    family: options.Family = None,
    seed: options.Seed = None,
    long: options.Long = False,
) -> None:
    """Each resource against n, with its predicted range and its bound."""
    from ...analysis.checks.limits import paper_options, paper_sizes
    from ...analysis.sweeps.file import read_sweep
    from ...analysis.sweeps.sweep import sweep
    from ...program_file import load_template
    from ...programs.catalog import NAMES
    from ..picture import Picture

    picture = Picture(look, [source, program])
    meters = list(dict.fromkeys(name.replace("-", "_") for name in lists.names(meter) or ()))
    if source in NAMES or source.endswith(".py"):
        if program:
            raise typer.BadParameter("--program goes with a sweep file")
        with _loaded(source, family) as (problem, own), counting("sweep", "points") as progress:
            sizes, default = own.get("sizes", _SIZES), _first_algorithm(own)
            if paper_sizes(source):
                sizes = paper_sizes(source, long)
                default = {} if settings else paper_options(source)
            rows = sweep(
                problem,
                lists.numbers(n) if n else sizes,
                parameters=default | lists.settings(settings or ()),
                families=family,
                seeds=seed or 0,
                sample=own.get("sample"),
                progress=progress,
            )
            if failed := [row for row in rows if row["status"] != "ok"]:
                print(printable(f"at n = {failed[0]['n']}: {failed[0]['error']}"), file=sys.stderr)
        program = Path(source) if own else None
    elif n or settings or family or seed is not None:
        raise typer.BadParameter("--n, --set, --family and --seed go with a problem, not a sweep")
    elif not os.path.exists(os.path.expanduser(source)):
        raise typer.BadParameter(f"{source!r} is no sweep file, and none of {', '.join(NAMES)}")
    else:
        rows, own = read_sweep(source), load_template(program) if program else {}
    draw_resources(picture, rows, program, own, meters)
    _wrote(look.output)


def tradeoff(
    look: Look,
    problem: Problem,
    n: Size = None,
    classes: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help="The values of C. By default some powers of two."),
    ] = None,
    settings: options.Settings = None,
    measured: Measured = None,
    max_steps: Cheap = None,
) -> None:
    """Steps against catalytic bits, as the number C of colour classes varies."""
    from ...analysis.plots.tradeoff import plot_tradeoff

    given = _given(settings)
    if "classes" in given:
        raise typer.BadParameter("this figure varies C: give its values with --classes")
    with _drawing(look, [problem, measured]) as (ax,), _loaded(problem) as (described, own):
        counts = lists.numbers(classes) if classes else None
        how, given = _how(own, measured, max_steps), _first_algorithm(own) | given
        plot_tradeoff(described, _size(problem, n), counts, ax=ax, **how, **given)


def frontier(
    look: Look,
    problem: Problem,
    n: Size = None,
    algorithm: Annotated[
        list[str] | None, typer.Option(metavar="LIST", help="The algorithms. By default all.")
    ] = None,
    settings: options.Settings = None,
    measured: Measured = None,
    max_steps: Cheap = None,
    meter: Panel = None,
) -> None:
    """All the algorithms for a problem, by steps and space as powers of n."""
    from ...analysis.plots.frontier import contenders, draw_frontier
    from ...programs.catalog import resources_of

    # The total comes first where a problem is judged by it.
    spaces = _only(meter, sorted(resources_of(problem)[1:], key=lambda m: m != "total_bits"))
    drawing = _drawing(look, [problem, measured], spaces, share_y=True)
    with drawing as axes, _loaded(problem) as (described, own):
        names = lists.names(algorithm) or own.get("algorithms", "all")
        how = _how(own, measured, max_steps)
        found = contenders(described, _size(problem, n), names, options=_given(settings), **how)
        for ax, space in zip(axes, spaces, strict=False):
            draw_frontier(ax, found, space, alone=len(axes) == 1)


def crossover(
    look: Look,
    problems: Annotated[
        list[str] | None,
        typer.Argument(help="Names or Python files. By default the paper's four problems."),
    ] = None,
    n: Annotated[
        int,
        typer.Option("--n", parser=options.large_number, metavar="N", help="The largest size."),
    ] = "2^4096",  # type: ignore[assignment]
    settings: options.Settings = None,
) -> None:
    """Predicted catalytic bits / n at huge n, and where that falls below 1."""
    from ...analysis.plots.crossover import PROBLEMS, plot_crossover

    with _drawing(look, problems or ()) as (ax,), ExitStack() as stack:
        described = [stack.enter_context(_loaded(problem))[0] for problem in problems or PROBLEMS]
        plot_crossover(described, n, ax=ax, **_given(settings))


def routines(
    look: Look,
    problem: Problem,
    n: Size = None,
    settings: options.Settings = None,
    family: options.Family = None,
    seed: options.Seed = None,
    max_steps: options.MaxSteps = None,
    meter: Panel = None,
) -> None:
    """Where the steps and the work bits of one run go, by routine."""
    from ...analysis.plots.routines import METERS, plot_routines
    from ...analysis.plots.variants import sample_run
    from ...analysis.user_problem import plan_of, problem_of
    from ...progress import progress_bar

    given, size = _given(settings), _size(problem, n)
    meters = _only(meter, METERS)
    with _drawing(look, [problem], meters) as axes, _loaded(problem, family) as (template, own):
        given = _first_algorithm(own) | given
        described = problem_of(template, given, own.get("sample"))
        plan_of(described, size, given)  # names an unknown option
        with progress_bar(Path(problem).stem, None) as progress:
            kind = None if own else family
            run = sample_run(described, size, given, max_steps, progress, kind, seed or 0)
        for ax, name in zip(axes, meters, strict=False):
            plot_routines(run.as_dict() | {"n": size}, name, ax=ax)


def representatives(
    look: Look,
    n: Annotated[
        int,
        typer.Option("--n", parser=options.large_number, metavar="N", help="The path's vertices."),
    ] = 256,
    hashes: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help="The numbers K of hash functions. By default 1 to 14."),
    ] = None,
    walk_length: Annotated[
        int,
        typer.Option(
            "--walk-length",
            "--lambda",
            metavar="L",
            help="λ, the longest gap allowed: a power of two.",
        ),
    ] = 32,
    hash_size: Annotated[
        int | None,
        typer.Option(metavar="M", help="Members of U from each function. By default 2n/λ."),
    ] = None,
    beta: Annotated[float, typer.Option(metavar="B", help="β, which sets the expander.")] = 0.125,
    trials: Annotated[int, typer.Option(metavar="N", help="Draws of U for each K.")] = 200,
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the path and the draws.")] = 0,
) -> None:
    """How often the random stepping stones U of stconn leave no long gap on a path."""
    from ...analysis.plots.representatives import HASHES, plot_representatives

    with _drawing(look, ()) as (ax,):
        plot_representatives(
            n,
            lists.numbers(hashes) if hashes else HASHES,
            walk_length=walk_length,
            hash_size=hash_size,
            beta=beta,
            trials=trials,
            seed=seed,
            ax=ax,
        )


@contextmanager
def _drawing(
    look: Look,
    inputs: Sequence[str | Path | None],
    meters: Sequence[str] = ("",),
    share_y: bool = False,
) -> Iterator[list["Axes"]]:
    """Axes for the first `meters`, as many as the size has room for."""
    from ..picture import Picture

    picture = Picture(look, inputs)
    with picture.panels(len(picture.fitting(meters, share_y)), share_y) as axes:
        yield axes
    _wrote(look.output)


@contextmanager
def _loaded(problem: str, family: str | None = None) -> Iterator[tuple[Any, Mapping[str, Any]]]:
    """The problem as the functions take it, and what its file defines if it is one."""
    from ...program_file import as_template, blaming, first_choices, load_names

    if not problem.endswith(".py"):
        yield problem, {}
        return
    names = load_names(path := Path(problem))
    own = as_template(path, names, first_choices(names, family)[1])
    template = own["program"]

    @wraps(template)
    def program(n: int, **parameters: Any) -> Any:
        with blaming(path):
            return template(n, **parameters)

    program.__name__ = path.stem
    with blaming(path):
        yield program, own


def _first_algorithm(own: Mapping[str, Any]) -> dict[str, Any]:
    """The option that a sweep of this file would give."""
    return {"algorithm": own["algorithms"][0]} if own.get("algorithms") else {}


def _given(settings: Sequence[str] | None) -> dict[str, Any]:
    given = lists.single_settings(settings or ())
    if taken := given.keys() & _NOT_OPTIONS:
        raise typer.BadParameter(f"--set takes the problem's options, and `{min(taken)}` is none")
    return given


def _how(own: Mapping[str, Any], measured: Path | None, max_steps: int | None) -> dict[str, Any]:
    from ...analysis.plots.variants import CHEAP

    limit = CHEAP if max_steps is None else max_steps
    of_the_file = {key: own.get(key) for key in ("sample", "depths")}
    return {"measured": measured, "max_steps": limit, **of_the_file}


def _only(meter: str | None, meters: Sequence[str]) -> Sequence[str]:
    from ...programs.problem import one_of

    return [one_of(meter.replace("-", "_"), "the meter", meters)] if meter else meters


def _size(problem: str, n: int | None) -> int:
    from ...analysis.checks.limits import paper_sizes

    usual = min(8, max(paper_sizes(problem), default=8))
    return {"stconn": 16, "grid": 32}.get(problem, usual) if n is None else n


def _wrote(output: Path) -> None:
    print(printable(f"Wrote {output}."))


def register(app: typer.Typer) -> None:
    kinds = group("Draw a figure, as PNG, SVG, PDF or PGF.", "KIND")
    for kind in (scaling, tradeoff, frontier, crossover, routines, representatives):
        kinds.command(cls=WithProblemFlags)(with_look(kind))
    app.add_typer(kinds, name="plot")
