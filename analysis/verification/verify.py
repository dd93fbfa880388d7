"""Is the tape restored for every τ? Proves, exhausts or samples, and says which."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ...machine import Fault, InputError, Machine, OverBudget, Routine
from ...machine.state import initial_state
from ...machine.tapes import TapeSource
from ...programs.problem import Job, own_job, whole_number
from ...programs.shared.registers_program import Bank
from .. import hooks
from ..budget import default_steps
from ..measure import start_within_budget
from ..user_problem import Acceptable, answer_test
from .calls import CallFinder
from .contents import ALL_CONTENTS, AllContents
from .proofs import prove, subroutines
from .report import Claim, Unproved, Verification
from .set_up import exhaust_set_up
from .whole_run import WholeRun

_SAMPLING_SHARE = 12  # sampling takes this fraction of the default budget: about five seconds


def verify(
    problem: str | Routine,
    /,
    *instance: Any,
    samples: int | None = None,
    after: int = 0,
    tape: TapeSource = "random",
    seed: int | None = None,
    engine: str = "native",
    fast_forward: bool = True,
    max_steps: int | float | None = None,
    acceptable: Acceptable | None = None,
    **options: Any,
) -> Verification:
    """Verify a driver on its inputs, or a named problem on an instance.

    `verify(main, {"x": [1, 2]})` or `verify("edit-distance", "ab", "ba", classes=2)`. The proofs
    are of each subroutine's first call after step `after`, in the run on `tape`. `samples` is the
    most tapes on which to try the whole run. If a driver's answer may depend on the tape,
    `acceptable(n, inputs, answer)` says which answers are right; it gets None for n.
    """
    if isinstance(problem, str):
        if acceptable:
            raise InputError("acceptable goes with a program of your own")
        job = hooks.job_of(problem, *instance, **options)
    elif options or instance[1:]:
        raise InputError("a driver takes its dictionary of inputs, and no options of its own")
    else:
        inputs = instance[0] if instance else {}
        test = answer_test(acceptable, None, inputs, {}) if acceptable else None
        job = own_job(problem, inputs, test)
    return verify_job(job, samples, after, tape, seed, engine, max_steps, None, fast_forward)


def verify_job(
    job: Job,
    samples: int | None,
    after: int,
    tape: TapeSource,
    seed: int | None,
    engine: str,
    max_steps: int | float | None,
    progress: Callable[[int], object] | None = None,
    fast_forward: bool = True,
) -> Verification:
    whole_number(after, "the step to start from", 0)
    if samples is not None:
        whole_number(samples, "the number of samples")
    machine = start_within_budget(
        job, tape=tape, seed=seed, engine=engine, fast_forward=fast_forward, max_steps=max_steps
    )
    program, given = machine.program, machine.initial_tape

    whole, effort = WholeRun(job, machine, progress), default_steps(engine) // _SAMPLING_SHARE
    contents = AllContents(machine, progress)
    claim = whole.claim(samples, effort, contents.proved)
    claims, unproved = _proofs(machine, given, after, progress)
    if program.modulus is not None:
        try:
            claims.append(contents.claim(whole, effort))
        except Unproved as reason:
            unproved[ALL_CONTENTS] = str(reason)
    if any(isinstance(i.bank, Bank) and i.bank.locate for i in program.instructions):
        claims.append(exhaust_set_up())
    claims.append(claim)
    return Verification(
        problem=job.problem,
        verdict="failed" if any(c.verdict == "failed" for c in claims) else claim.verdict,
        claims=tuple(claims),
        unproved=unproved,
        parameters=dict(job.plan.parameters),
        seed=machine.setup.seed,
    )


def _proofs(
    machine: Machine, tape: bytes, after: int, progress: Callable[[int], object] | None
) -> tuple[list[Claim], dict[str, str]]:
    machine.initial_tape, machine.state = tape, initial_state(machine.program, tape)
    with suppress(Fault):
        machine.run(after)
    finder, claims, unproved = CallFinder(machine, machine.state), [], {}
    for name in subroutines(machine.program):
        try:
            claims.append(prove(finder, name, progress))
        except (Unproved, OverBudget) as reason:
            unproved[name] = str(reason).splitlines()[0]
    return claims, unproved
