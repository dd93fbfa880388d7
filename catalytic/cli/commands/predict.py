import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .. import lists, options
from ..compose import for_each_plan
from ..problems.strings import parse_weights
from ..report import printable, shown

if TYPE_CHECKING:
    from ...analysis.predictions.prediction import Prediction

Size = Annotated[
    int,
    typer.Option(
        "--n",
        parser=options.large_number,
        metavar="N",
        help="The input's size. May be written 1e9 or 2^4096.",
    ),
]
_SIZES = {
    "edit-distance": "For two strings of N letters.",
    "lcs": "For two strings of N letters.",
    "frechet": "For two curves of N points in the plane, with coordinates below 4N.",
    "stconn": "For a graph of N vertices.",
    "formula": "For a balanced formula with N leaves.",
    "grid": "For a grid of N layers and N + 1 rows, crossed along its middle.",
}


def predict(problem: str, given: dict[str, Any], n: Size, as_json: options.Json = False) -> None:
    """Predict the meters at any size, without running."""
    from ...analysis.predictions.crossover import crossover
    from ...analysis.predictions.predict import predict
    from ...machine import InputError
    from ...programs.catalog import problem_named

    if "weights" in given:
        given["weights"] = parse_weights(given["weights"])
    prediction = predict(problem, n, **given)
    # The crossover is over all sizes, and the edges and the counts go with one of them.
    scalable = {key: value for key, value in given.items() if key not in ("edges", "counts")}
    variants = {name: {"algorithm": name} for name in problem_named(problem).algorithms}
    crossovers = {}
    for name, variant in (variants or {problem: {}}).items():
        with suppress(InputError):  # options that suit this size and algorithm, but not all
            crossovers[name] = crossover(problem, **scalable | variant)
    _print(prediction, crossovers, as_json)


def program(
    file: Annotated[Path, typer.Argument(help="A Python file that defines program(n, …).")],
    n: Size,
    settings: options.Settings = None,
    as_json: options.Json = False,
) -> None:
    """Your own program. If a routine calls itself, FILE must also define depths(n, …)."""
    from ...analysis.own import depths_at
    from ...analysis.predictions.predict import predict
    from ...program_file import blaming, load_template

    names, given = load_template(file), lists.single_settings(settings or ())
    with blaming(file):
        depths = depths_at(names.get("depths"), n, given)
        prediction = predict(names["program"], n, depths=depths, **given)
    _print(prediction, {}, as_json)


def _print(prediction: "Prediction", crossovers: Mapping[str, int | None], as_json: bool) -> None:
    from ...analysis.predictions.prediction import for_json

    if as_json:
        print(json.dumps(prediction.as_dict() | {"crossover": for_json(crossovers)}, default=str))
    else:
        print(_report(prediction, crossovers))


def _report(p: "Prediction", crossovers: Mapping[str, int | None]) -> str:
    from ...analysis.figures import figure, log2, share, size
    from ...analysis.predictions.predict import LARGEST_EXPONENT

    work, borrowed = str(p.work_bits), str(p.catalytic_bits)
    if p.n > 1 and p.work_bits.exact and p.work_bits.low < 10**12:
        work += f" = {figure(p.work_bits.low / log2(p.n))} log n"
    if p.n and p.catalytic_bits.exact and p.catalytic_bits.low:
        borrowed += f" = {share(p.catalytic_bits.low, p.n)}"
    rows = [
        ("catalytic bits", borrowed),
        ("work bits", work),
        ("address bits", str(p.address_bits)),
        ("steps", str(p.steps)),
        *((name.replace("_", " "), str(count)) for name, count in p.counters.items()),
    ]
    if p.parameters:
        large = {k: size(v) for k, v in p.parameters.items() if type(v) is int and v >= 10**12}
        rows.append(("parameters", shown({**p.parameters, **large})))
    width = max(len(name) for name, _ in rows)
    lines = [f"Predicted for {printable(p.problem)} at n = {size(p.n)}. Nothing was run.", ""]
    lines += [f"{name:<{width}}  {text}" for name, text in rows]
    if crossovers:
        lines += [
            "",
            "With these options, predicted to borrow fewer than n bits at the powers of two:",
        ]
    for name, n in crossovers.items():
        start = f"from n = {size(n)}" if n else f"not at n = 2^{LARGEST_EXPONENT}, the last tried"
        lines.append(f"{name:<{width}}  {'always: it borrows nothing' if n == 1 else start}")
    return "\n".join(lines)


def register(app: typer.Typer) -> None:
    group = for_each_plan(predict, _SIZES)
    group.command("program")(program)
    app.add_typer(group, name="predict")
