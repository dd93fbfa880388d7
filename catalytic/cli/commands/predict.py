import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...text import printable
from .. import lists, options
from ..compose import for_each_problem
from ..report import program_size
from ..tables import Format, print_table, working

if TYPE_CHECKING:
    from ...analysis.predictions.prediction import Prediction
    from ...programs.problem import Job, Problem


def predict(job: "Job", as_json: options.Json = False, form: Format = None) -> None:
    """Predict the meters at any size, or on one input, without running."""
    from ...analysis.predictions.predict import predict_job

    with working(form, as_json):
        prediction = predict_job(job)
    _print(prediction, {}, as_json, form)


def _at_size(
    problem: "Problem", n: int, given: dict[str, Any], as_json: bool, form: str | None
) -> None:
    from ...analysis.predictions.crossover import crossover
    from ...analysis.predictions.predict import predict
    from ...machine import InputError

    with working(form, as_json):
        prediction = predict(problem.name, n, **given)
    if form:
        return _print(prediction, {}, as_json, form)
    if problem.rival:
        return _against_rival(problem, prediction, given, as_json)
    # The crossover is over all sizes, and the edges and the counts go with one of them.
    scalable = {key: value for key, value in given.items() if key not in ("edges", "counts")}
    variants = {name: {"algorithm": name} for name in problem.algorithms}
    crossovers = {}
    for name, variant in (variants or {problem.name: {}}).items():
        with suppress(InputError):  # options that suit this size and algorithm, but not all
            crossovers[name] = crossover(problem.name, **scalable | variant)
    _print(prediction, crossovers, as_json, form)


def _against_rival(
    problem: "Problem", prediction: "Prediction", given: dict[str, Any], as_json: bool
) -> None:
    """In place of the crossover: the total space of both, and where the first's becomes less."""
    from ...analysis.predictions.crossover import break_even, totals
    from ...analysis.predictions.predict import LARGEST_EXPONENT
    from ...analysis.predictions.prediction import for_json

    first, n = problem.algorithms[0], break_even(problem.name, **given)
    found = totals(problem.name, prediction.n, given)
    if as_json:
        more = {"crossover": {}, "totals": for_json(found), "break_even": n}
        return print(json.dumps(prediction.as_dict() | more, default=str))
    both = " and ".join(f"{total} for {name}" for name, total in found.items())
    start = f"from n = {n:,} on" if n else f"at no n up to {LARGEST_EXPONENT:,}"
    verdict = f"Total bits at this n: {both}. With these options, {first} needs fewer {start}."
    print(f"{_report(prediction, {}, False)}\n\n{fill(verdict, 80)}")


def program(
    file: Annotated[Path, typer.Argument(help="A Python file that defines program(n, …) or main.")],
    n: options.Size = None,
    settings: options.Settings = None,
    family: options.Family = None,
    seed: options.Seed = None,
    main: options.Main = "main",
    as_json: options.Json = False,
    form: Format = None,
) -> None:
    """Your own program(N), or without --n its main. If a routine calls itself, define depths."""
    from ...analysis.predictions.predict import predict, predict_job
    from ...analysis.user_problem import depths_at
    from ...program_file import as_template, blaming, first_choices, job_in, load_names, size_in

    with working(form, as_json):
        names, given = load_names(file), lists.single_settings(settings or ())
    depths, n = names.get("depths"), size_in(file, names, main, n, bool(given or family))
    with working(form, as_json), blaming(file):
        if n is None:
            prediction = predict_job(
                job_in(file, names, main), depths_at(depths, names.get("n"), {})
            )
        else:
            default, family = first_choices(names, family)
            own, given = as_template(file, names, family), default | given
            prediction = predict(
                own["program"], n, depths=depths, sample=own.get("sample"), **given
            )
    tested = any("run" in text for text in prediction.assumptions)
    _print(prediction, {}, as_json, form, tested)


def _print(
    prediction: "Prediction",
    crossovers: Mapping[str, int | None],
    as_json: bool,
    form: str | None,
    tested: bool = False,
) -> None:
    """`tested` says that stated depths may have been held against a run."""
    from ...analysis.predictions.prediction import for_json, prediction_table

    if form:
        print_table(prediction_table(prediction), form)
    elif as_json:
        print(json.dumps(prediction.as_dict() | {"crossover": for_json(crossovers)}, default=str))
    else:
        print(_report(prediction, crossovers, tested))


def _report(p: "Prediction", crossovers: Mapping[str, int | None], tested: bool) -> str:
    from ...analysis.number_text import briefly, figure, log2, share, size
    from ...analysis.predictions.predict import LARGEST_EXPONENT
    from ...programs.catalog import resources_of

    work, borrowed = str(p.work_bits), str(p.catalytic_bits)
    in_total = "total_bits" in resources_of(p.problem)  # then n is no yardstick for the space
    if not in_total and p.n and p.n > 1 and p.work_bits.exact and p.work_bits.low < 10**12:
        work += f" = {figure(p.work_bits.low / log2(p.n))} log n"
    if not in_total and p.n and p.catalytic_bits.exact and p.catalytic_bits.low:
        borrowed += f" = {share(p.catalytic_bits.low, p.n)}"
    rows = [
        ("catalytic bits", borrowed),
        ("work bits", work),
        *([("total bits", str(p.total_bits))] if in_total else []),
        ("address bits", str(p.address_bits)),
        ("steps", str(p.steps)),
        ("program", program_size(p.instructions, p.widest_word)),
        *((name.replace("_", " "), str(count)) for name, count in p.counters.items()),
    ]
    if p.parameters:
        rows.append(("parameters", briefly(p.parameters)))
    width = max(len(name) for name, _ in rows)
    where = "on this input" if p.n is None else f"at n = {size(p.n)}"
    lines = [
        f"Predicted for {printable(p.problem)} {where}.{'' if tested else ' Nothing was run.'}",
        "",
    ]
    lines += [f"{name:<{width}}  {text}" for name, text in rows]
    assumed = " Assumed:" if p.assumptions else ""
    lines += ["", f"The ranges hold for any catalytic tape.{assumed}"]
    lines += [fill(text, 80, initial_indent="- ", subsequent_indent="  ") for text in p.assumptions]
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
    group = for_each_problem(predict, by_size=_at_size)
    group.command("program")(program)
    app.add_typer(group, name="predict")
