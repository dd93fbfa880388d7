import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...progress import phases
from .. import options
from ..compose import for_each_problem

if TYPE_CHECKING:
    from ...analysis.verification.runs import Refuted
    from ...programs.problem import Job


def verify(
    job: "Job",
    seconds: Annotated[
        float | None,
        typer.Option(metavar="N", help="The most time to take. By default 30."),
    ] = None,
    all_inputs: Annotated[
        bool, typer.Option("--all-inputs", help="Cover all inputs of this one's size.")
    ] = False,
    samples: Annotated[
        int | None,
        typer.Option(
            parser=options.large_number,
            metavar="N",
            help="The most tapes to run. By default 64, or up to 4,096 where that is all of them.",
        ),
    ] = None,
    after: Annotated[
        int | None,
        typer.Option(
            parser=options.large_number,
            metavar="STEP",
            help="Prove each subroutine's first call after this step. By default 0.",
        ),
    ] = None,
    matrices: Annotated[
        bool, typer.Option("--matrices", help="Print every matrix, and not only small ones.")
    ] = False,
    save_tape: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a failing tape to this new file, for --tape."),
    ] = None,
    save_position: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the start of a failing run, for debug and view."),
    ] = None,
    *,
    how: options.Running,
    as_json: options.Json = False,
) -> None:
    """Is the tape restored, whatever it holds? Prove, exhaust or sample, and say which."""
    from ...analysis.verification.verify import verifier_for
    from ..verdicts import verification_report

    def show() -> bool:
        found = verifier.report()
        if as_json:
            print(json.dumps(found.as_dict(), default=str))
        else:
            print(verification_report(found, matrices))
        return found.passed

    chosen = how._asdict()
    with ExitStack() as stack:
        heard = stack.enter_context(phases(job.problem))
        verifier = verifier_for(job, seconds, all_inputs, samples, after or 0, heard, **chosen)
        try:
            verifier.run()
        except KeyboardInterrupt:
            stack.close()
            if verifier.first.tried:
                show()
            raise
    passed = show()
    if verifier.failure:
        _save(verifier.failure, verifier.first.options, save_tape, save_position)
    raise typer.Exit(0 if passed else 1)


def _save(failure: "Refuted", options: Any, tape: Path | None, position: Path | None) -> None:
    from ...debugger.session import Session
    from ...machine import InputError

    example = failure.example
    if position:
        start = {"tape": example.tape, "random_string": example.random_string or None}
        files = [*failure.job.instance, options["tape"]]
        Session(failure.job, files, **options | start).save(position)
    if tape:
        try:
            with tape.open("xb") as stream:
                stream.write(example.tape)
        except OSError as error:
            raise InputError(f"the tape was not saved to {tape}: {error.strerror}") from None


def register(app: typer.Typer) -> None:
    app.add_typer(for_each_problem(verify), name="verify")
