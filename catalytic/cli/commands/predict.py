import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from ...text import printable
from .. import lists, options
from ..compose import for_each_problem
from ..report import labelled, program_size
from ..tables import Format, print_table, working

if TYPE_CHECKING:
    from ...analysis.predictions.orders import Growth
    from ...analysis.predictions.prediction import Prediction
    from ...programs.problem import Job, Problem


def predict(
    job: "Job", growth: options.Growth = False, as_json: options.Json = False, form: Format = None
) -> None:
    """Predict the meters at any size or on one input, or their growth, without running."""
    from ...analysis.predictions.predict import predict_job

    with working(form, as_json):
        prediction = predict_job(job)
    _print(_Found(job.problem, prediction, {}, {}, ""), as_json, form)


class _Found(NamedTuple):
    """All that is to be printed. `more` has further fields for JSON, and `notes` says the same."""

    problem: str
    prediction: "Prediction | None"
    growth: "Mapping[str, Growth]"
    more: Mapping[str, Any]
    notes: str


def _at_size(
    problem: "Problem",
    n: int | None,
    given: dict[str, Any],
    growth: bool,
    as_json: bool,
    form: str | None,
) -> None:
    from ... import analysis
    from ...analysis.predictions.growth import for_all_sizes

    scalable = for_all_sizes(given)
    with working(form, as_json):
        prediction = None if n is None else analysis.predict(problem.name, n, **given)
        orders = analysis.growth(problem.name, **scalable) if growth else {}
    more: tuple[Mapping[str, Any], str] = {}, ""
    if n is not None and not form:
        more = (
            _against_rival(problem, n, given) if problem.rival else _crossovers(problem, scalable)
        )
    _print(_Found(problem.name, prediction, orders, *more), as_json, form)


def _crossovers(problem: "Problem", given: dict[str, Any]) -> tuple[dict[str, Any], str]:
    from ...analysis.number_text import size
    from ...analysis.predictions.crossover import crossover
    from ...analysis.predictions.predict import LARGEST_EXPONENT
    from ...machine import InputError

    variants = {name: {"algorithm": name} for name in problem.algorithms}
    found = {}
    for name, variant in (variants or {problem.name: {}}).items():
        with suppress(InputError):  # options that suit this size and algorithm, but not all
            found[name] = crossover(problem.name, **given | variant)
    lines = ["With these options, predicted to borrow fewer than n bits at the powers of two:"]
    for name, n in found.items():
        start = f"from n = {size(n)}" if n else f"not at n = 2^{LARGEST_EXPONENT}, the last tried"
        lines.append(f"{name:<16}  {'always: it borrows nothing' if n == 1 else start}")
    return {"crossover": found}, "\n".join(lines) if found else ""


def _against_rival(
    problem: "Problem", at: int, given: dict[str, Any]
) -> tuple[dict[str, Any], str]:
    """In place of the crossover: the total space of both, and where the first's becomes less."""
    from ...analysis.predictions.crossover import break_even, totals
    from ...analysis.predictions.predict import LARGEST_EXPONENT

    first, n = problem.algorithms[0], break_even(problem.name, **given)
    found = totals(problem.name, at, given)
    both = " and ".join(f"{total} for {name}" for name, total in found.items())
    start = f"from n = {n:,} on" if n else f"at no n up to {LARGEST_EXPONENT:,}"
    verdict = f"Total bits at this n: {both}. With these options, {first} needs fewer {start}."
    return {"totals": found, "break_even": n}, fill(verdict, 80)


def program(
    file: Annotated[Path, typer.Argument(help="A Python file that defines program(n, …) or main.")],
    n: options.Size = None,
    settings: options.Settings = None,
    family: options.Family = None,
    seed: options.Seed = None,
    main: options.Main = "main",
    growth: options.Growth = False,
    as_json: options.Json = False,
    form: Format = None,
) -> None:
    """Your own program(N), or without --n its main. If a routine calls itself, define depths."""
    from ... import analysis, program_file
    from ...analysis.predictions.predict import predict_job
    from ...analysis.user_problem import depths_at

    with working(form, as_json):
        names, given = program_file.load_names(file), lists.single_settings(settings or ())
    if not growth:
        n = program_file.size_in(file, names, main, n, bool(given or family))
    elif not program_file.has_template(names):
        raise typer.BadParameter(f"--growth needs a function program(n), and {file} has none")
    depths, orders = names.get("depths"), {}
    with working(form, as_json), program_file.blaming(file):
        if n is None and not growth:
            job = program_file.job_in(file, names, main)
            prediction: Prediction | None = predict_job(job, depths_at(depths, names.get("n"), {}))
        else:
            default, family = program_file.first_choices(names, family)
            own = program_file.as_template(file, names, family)
            how = {"depths": depths, "sample": own.get("sample"), **default, **given}
            prediction = None if n is None else analysis.predict(own["program"], n, **how)
            orders = analysis.growth(own["program"], **how) if growth else {}
    _print(_Found(file.stem, prediction, orders, {}, ""), as_json, form)


def _print(found: _Found, as_json: bool, form: str | None) -> None:
    from ...analysis.predictions.growth import growth_table, sentence
    from ...analysis.predictions.prediction import for_json, prediction_table

    problem, prediction, growth, more, notes = found
    if form and prediction and not growth:
        print_table(prediction_table(prediction), form)
    elif form:
        print_table(growth_table(problem, {problem: growth}), form)
    elif as_json:
        fields: dict[str, Any] = {"predicted": True, "problem": problem}
        if prediction:
            fields = prediction.as_dict() | {"crossover": {}, **for_json(more)}
        if growth:
            fields["growth"] = {meter: order.as_dict() for meter, order in growth.items()}
            fields["growth_basis"] = growth["steps"].basis
        print(json.dumps(fields, default=str))
    else:
        parts = [_report(prediction) if prediction else "", notes]
        if growth:
            parts.append(f"For {printable(problem)}, {sentence(problem, growth)}.")
            parts.append(fill(growth["steps"].basis, 80))
        print("\n\n".join(filter(None, parts)))


def _report(p: "Prediction") -> str:
    from ...analysis.number_text import briefly, figure, log2, share, size
    from ...analysis.predictions.depths import KEPT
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
        *((name, str(count)) for name, count in p.counters.items()),
    ]
    if p.parameters:
        rows.append(("parameters", briefly(p.parameters)))
    where = "on this input" if p.n is None else f"at n = {size(p.n)}"
    tested = any(text.startswith(KEPT) for text in p.assumptions)  # they were held against a run
    title = f"Predicted for {printable(p.problem)} {where}.{'' if tested else ' Nothing was run.'}"
    assumed = " Assumed:" if p.assumptions else ""
    lines = [title, "", labelled(rows), "", f"The ranges hold for any catalytic tape.{assumed}"]
    lines += [fill(text, 80, initial_indent="- ", subsequent_indent="  ") for text in p.assumptions]
    return "\n".join(lines)


def register(app: typer.Typer) -> None:
    group = for_each_problem(predict, by_size=_at_size)
    group.command("program")(program)
    app.add_typer(group, name="predict")
