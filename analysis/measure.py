"""Runs a job on the machine and reads the meters."""

import secrets
from collections.abc import Callable
from functools import partial
from typing import TypedDict, Unpack

from attrs import asdict

from ..machine import InputError, Limits, Machine, OverBudget
from ..machine.instructions import OtherOp
from ..machine.machine import ENGINES, native_engine
from ..machine.tapes import TapeSource
from ..programs.problem import Job, one_of
from . import budget
from .budget import gains_by_forwarding, time_limit
from .result import Result
from .sizes import check_fits


class RunOptions(TypedDict, total=False):
    """How to run, whatever the problem."""

    tape: TapeSource
    seed: int | None
    random_string: str | None
    engine: str
    fast_forward: bool
    max_steps: int | float | None
    max_work_bits: int | None
    max_catalytic_bits: int | None
    progress: Callable[[int], object] | None


def start(job: Job, **options: Unpack[RunOptions]) -> Machine:
    """A machine at step 0 of the job. No default budget applies."""
    if unknown := set(options) - set(RunOptions.__annotations__):
        raise InputError(f"there is no option `{min(unknown)}`")
    check_fits(job)
    program, seed, steps = job.plan.program, options.get("seed"), options.get("max_steps")
    if seed is None:
        # Error bounds hold only for fresh random bits; all other runs should repeat exactly.
        draws = any(instruction.op is OtherOp.RANDOM for instruction in program.instructions)
        seed = secrets.randbits(32) if draws else 0
    limits = Limits(
        int(steps) if isinstance(steps, float) and steps.is_integer() else steps,  # type: ignore[arg-type]
        options.get("max_work_bits"),
        options.get("max_catalytic_bits"),
    )
    tape, engine = options.get("tape", "random"), options.get("engine", "native")
    machine = Machine(
        program,
        job.encoding.inputs,
        tape=tape,
        seed=seed,
        limits=limits,
        engine=engine,
        random_string=options.get("random_string"),
    )
    machine.fast_forward = bool(options.get("fast_forward", True))
    machine.expects_gains = partial(gains_by_forwarding, job)
    return machine


def start_within_budget(job: Job, **options: Unpack[RunOptions]) -> Machine:
    """The same under the default budget, unless `max_steps` is given."""
    engine, seconds = one_of(options.get("engine", "native"), "the engine", ENGINES), None
    if options.get("max_steps") is None:
        seconds = time_limit(job, engine, options.get("fast_forward", True))
    machine = start(job, **options)
    machine.time_limit = seconds
    # Only a job that was admitted on the strength of fast-forward gets more than one budget.
    needs_forwarding = seconds is not None and seconds > budget.BUDGET_SECONDS
    if needs_forwarding and (obstacle := native_engine(machine).reserve()):
        raise OverBudget(
            f"{obstacle}, and without it this job is over the default budget. To"
            " run it anyway, give --max-steps (max_steps in Python)"
        )
    return machine


def measure(job: Job, **options: Unpack[RunOptions]) -> Result:
    """Run the job to its halt, within the default budget unless `max_steps` is given."""
    machine = start_within_budget(job, **options)
    return result_of(job, machine.run(progress=options.get("progress")))


def result_of(job: Job, machine: Machine) -> Result:
    meters = machine.meters()
    answer, details = job.encoding.decode(machine.output)
    calls = {name: routine.calls for name, routine in meters.routines.items()}
    return Result(
        **asdict(meters, recurse=False),
        problem=job.problem,
        answer=answer,
        restored=machine.tape == machine.initial_tape,
        seconds=machine.seconds,
        parameters=dict(job.plan.parameters),
        counters={name: calls.get(routine, 0) for name, routine in job.plan.counters.items()},
        details=dict(details),
        instructions=machine.program.size,
        widest_word=machine.program.widest_word,
        engine=machine.engine,
        seed=machine.setup.seed,
        passed_over={"calls": machine.state.passed_calls, "steps": machine.state.passed_steps},
        reading=job.reading,
    )
