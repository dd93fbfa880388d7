import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...progress import progress_bar
from .. import options
from ..compose import for_each_problem

if TYPE_CHECKING:
    from ...analysis.verification.report import Verification
    from ...programs.problem import Job


def verify(
    job: "Job",
    samples: Annotated[
        int | None,
        typer.Option(
            parser=options.large_number,
            metavar="N",
            help="The most tapes on which to try the whole run. If there are no more, all are"
            " tried. By default, what fits in a few seconds.",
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
    tape: options.Tape = "random",
    seed: options.Seed = None,
    engine: options.Engine = "native",
    fast_forward: options.FastForward = True,
    max_steps: options.MaxSteps = None,
    as_json: options.Json = False,
) -> None:
    """Is the tape restored, whatever it holds? Prove, exhaust or sample, and say which."""
    from ...analysis.verification.verify import verify_job
    from ..verdicts import verification_report

    with progress_bar(job.problem, None) as progress:
        found = verify_job(
            job, samples, after or 0, tape, seed, engine, max_steps, progress, fast_forward
        )
    if as_json:
        print(json.dumps(found.as_dict(), default=str))
    else:
        print(verification_report(found, matrices))
    if save_tape:
        _save(found, save_tape)
    raise typer.Exit(0 if found.passed else 1)


def _save(found: "Verification", file: Path) -> None:
    from ...analysis.verification.contents import ALL_CONTENTS
    from ...machine import InputError

    # The others are states in the middle of a run, or tapes of another size.
    whole = (c for c in found.claims[::-1] if c is found.claims[-1] or c.name == ALL_CONTENTS)
    if example := next(filter(None, (claim.counterexample for claim in whole)), None):
        try:
            with file.open("xb") as stream:
                stream.write(example.tape)
        except OSError as error:
            raise InputError(f"the tape was not saved to {file}: {error.strerror}") from None


def register(app: typer.Typer) -> None:
    app.add_typer(for_each_problem(verify), name="verify")
