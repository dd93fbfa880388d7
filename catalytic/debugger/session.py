"""A stepper that knows its job, and so can decode the answer and be saved and reopened."""

import re
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Unpack

from attrs import asdict, evolve

from ..analysis.measure import RunOptions, start
from ..machine import InputError, Routine
from ..machine.instructions import Line
from ..machine.stepping import Stepper
from ..machine.stepping.places import outer_names
from ..machine.tapes import as_given
from ..programs.catalog import problem_named
from ..programs.problem import Job, is_ours, own_job
from .position import OPENING, Position, fingerprint, read_position, source_fingerprint
from .saving import FilePath, check_target, write_whole

OWN = "program"


class Session(Stepper):
    """Moves through a run, forwards and backwards.

    Each move returns the stepper, so that moves can be chained, and sets its `stop` to the reason
    why it ended.
    """

    def __init__(
        self, job: Job, files: Iterable[object] = (), /, **options: Unpack[RunOptions]
    ) -> None:
        names = outer_names(job.plan.build()) if job.problem == OWN else {}
        super().__init__(start(job, **options), names)
        self._job = job
        self._files = [*files, options.get("tape")]
        self._timeline.progress = options.get("progress")

    @property
    def answer(self) -> Any:
        """The decoded output at the halt, and None before it."""
        return self._job.encoding.decode(self._state.output)[0] if self.halted else None

    def save(self, path: FilePath) -> None:
        """Write this position. The only file that it replaces is another saved position."""
        target = check_target(path, OPENING, "saved position", self._files)
        job, setup = self._job, self._timeline.setup
        instance, options, inputs = list(job.instance), dict(job.options), {}
        if job.problem == OWN:
            main = job.plan.build()
            file = instance[0] if instance else main.definition.source.lines[0].file
            instance = [Path(file).name]
            options = options or {"main": main.definition.python.__name__}
            inputs = as_given(setup.inputs)
        position = Position(
            step=self.steps,
            problem=job.problem,
            instance=instance,
            options=options,
            inputs=inputs,
            fingerprint=fingerprint(self.program),
            source=source_fingerprint(self.program),
            seed=setup.seed,
            random_string=setup.random_string or "",
            limits=asdict(setup.limits),
            breakpoints=list(self.breakpoints.values()),
            lines={
                text: line.text
                for text in self.breakpoints.values()
                if (line := _lines(self, text)[0])
            },
            tape=self._timeline.initial_tape,
        )
        write_whole(target, position.text())


def job_of(session: Session) -> Job:
    return session._job


def files_of(session: Session) -> list[object]:
    """The files that the run was read from."""
    return session._files


def set_breakpoint(stepper: Stepper, text: str) -> int:
    """As `Stepper.breakpoints` lists it: `break [PLACE] [if CONDITION]` or `watch EXPRESSION`."""
    verb, _, rest = text.strip().partition(" ")
    if verb == "watch":
        return stepper.watch(rest)
    where, *condition = re.split(r"(?:^|\s)if\b|,", rest.strip(), maxsplit=1)
    return stepper.break_at(where.strip() or None, condition[0] if condition else None)


def reopen(
    path: FilePath,
    program: Routine | Path | None = None,
    engine: str = "native",
    notify: Callable[[str], object] = warnings.warn,
    progress: Callable[[int], object] | None = None,
    fast_forward: bool = True,
) -> Session:
    """The saved run at the saved step. A user's program is only ever taken from the caller."""
    position = read_position(path)
    job = _own_job(position, program) if position.problem == OWN else _built_in(position, program)
    length = -(-job.plan.program.catalytic_bits // 8)
    if fingerprint(job.plan.program) != position.fingerprint:
        if position.problem == OWN and source_fingerprint(job.plan.program) != position.source:
            raise InputError(
                "this program's instructions are not those that the position was saved with; to"
                f" see the same step of it anyway, start it afresh and go to step {position.step}"
            )
        notify("the instructions have changed since this was saved: the step may lie elsewhere")
    elif len(position.tape) < length:
        raise InputError(
            f"the position is damaged: its `tape` has {len(position.tape):,} bytes of {length:,}"
        )
    limits = position.limits
    session = Session(
        job,
        [path, program],
        tape=position.tape.ljust(length, b"\0"),
        seed=position.seed,
        random_string=position.random_string or None,
        engine=engine,
        fast_forward=fast_forward,
        max_steps=limits.get("steps"),
        max_work_bits=limits.get("work_bits"),
        max_catalytic_bits=limits.get("catalytic_bits"),
    )
    with session.reporting(progress or (lambda step: None)):
        session.seek(position.step)
    if session.steps != position.step:
        notify(f"the run ends at step {session.steps:,}, before the saved step {position.step:,}")
    for text in map(str, position.breakpoints):
        try:
            set_breakpoint(session, _followed(session, text, position.lines.get(text)))
        except InputError as error:
            notify(f"`{text}` was left out: {error}")
    return session


def _lines(session: Session, breakpoint: str) -> tuple[Line | None, set[Line]]:
    """The source line that a `break FILE:LINE` names, and all the lines of that file."""
    if not (found := re.match(r"break (.+?):([0-9]{1,9})( if |$)", breakpoint)):
        return None, set()
    lines = (line for code in session.program.codes for line in code.procedure.source)
    own = {line for line in lines if session._observer.places.files.get(line.file) == found[1]}
    return next((line for line in own if line.number == int(found[2])), None), own


def _followed(session: Session, breakpoint: str, saved: object) -> str:
    """Our own source moves between releases, and a breakpoint follows the text of its line."""
    named, lines = _lines(session, breakpoint)
    if not any(map(is_ours, lines)) or (named and named.text == saved):
        return breakpoint
    code = str(saved).partition("  #")[0]
    alike = [line.number for line in lines if line.text.partition("  #")[0] == code]
    if len(alike) != 1:
        raise InputError("that line of the library is no longer the one that was saved")
    return re.sub(r":[0-9]+", f":{alike[0]}", breakpoint, count=1)


def _own_job(position: Position, program: Routine | Path | None) -> Job:
    if program is None:
        raise InputError(
            f"this position is in the program {''.join(map(str, position.instance))!r}, and"
            " opening a position executes nothing: name that program too"
        )
    if isinstance(program, Routine):
        return own_job(program, position.inputs)
    from ..program_file import load_job

    options, n = position.options, position.options.get("n")
    if not isinstance(given := options.get("parameters", {}), dict) or type(n or 0) is not int:
        raise InputError("the position is damaged: its `options` are not those of a program")
    given = {name: tuple(v) if isinstance(v, list) else v for name, v in given.items()}
    job = load_job(program, str(options.get("main", "main")), n, given)
    return evolve(job, encoding=evolve(job.encoding, inputs=position.inputs))


def _built_in(position: Position, program: object) -> Job:
    problem = problem_named(position.problem)
    if program is not None:
        raise InputError(f"this position is in {problem.name}, and takes no program")
    try:
        return problem.job(*position.instance, **position.options)
    except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError) as error:
        raise InputError(f"the position's input does not fit {problem.name}: {error}") from None
