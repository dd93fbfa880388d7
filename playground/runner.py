"""What the playground's worker runs: a visitor's file, as a recording for the front end."""

import json
import linecache
import re
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import catalytic
from catalytic import CatalyticError, OverBudget, Routine
from catalytic.analysis.budget import expected_steps
from catalytic.debugger.session import Session, job_of
from catalytic.exercises import Exercise
from catalytic.exercises.judging import judge_names
from catalytic.exercises.routines import Trial
from catalytic.exercises.sheets import exercise_named
from catalytic.machine.stepping.stepper import inside
from catalytic.program_file import blaming, job_in, load_names
from catalytic.viewer.page import record

MOST_PREDICTED = 300_000_000  # steps of a built-in job
MOST_STEPS = 20_000_000  # of a visitor's own program, which may be endless
MOST_CATALYTIC_BITS = 1_000_000
FILE, EXERCISE = Path("program.py"), Path("exercise.py")
_ELSEWHERE = "Make it smaller, or install catalytic: its native engine is far faster"

Progress = Callable[[int, int | None], object]  # hears the step, and the predicted last one


class _View:
    """Stands in for the notebook's widget."""

    def __init__(self, program: Any = None, /, *instance: Any, **options: Any) -> None:
        given = isinstance(program, Session)
        self.stepper = program if given else catalytic.debug(program, *instance, **options)

    def save(self, path: object, **window: Any) -> str:
        print(said := f"The playground shows the run itself, and does not write {path}.")
        return said


if not find_spec("anywidget"):
    vars(catalytic)["view"] = _View


def run(text: str, judge: str, progress: Progress) -> str:
    """JSON with a `recording`, a `problem` and its `line`, and what the exercise's judge `said`.

    `judge` is the text of an exercise file, if there is one.
    """
    FILE.write_text(text, encoding="utf-8")
    EXERCISE.write_text(judge, encoding="utf-8")
    linecache.clearcache()
    reply: dict[str, Any] = {}
    try:
        exercise = exercise_named(EXERCISE) if judge else None
        names = load_names(FILE)
        if exercise:
            with blaming(EXERCISE):
                said = judge_names(exercise, names)
            reply["said"] = {"solved": said.solved, "text": repr(said), "verdict": said.verdict}
            reply["said"] |= {"covers": said.covers, "counterexample": said.counterexample}
        given = _shown_by(names)
        if not given and isinstance(exercise, Exercise):
            given = _judges_run(exercise, names.get(exercise.routine.name))
        if given:
            session = _session(given, names, progress)
            reply["recording"] = record(session).packed
            if error := inside(session)[0].timeline.error:
                reply |= _problem(error)
    except CatalyticError as error:
        reply |= _problem(error)
    return json.dumps(reply)


def _shown_by(names: Mapping[str, Any]) -> Session | Routine | None:
    """The file's stepper, view or `main`: whichever of them it defines last."""
    for name, value in reversed(list(names.items())):
        if isinstance(value, Session) or (name == "main" and isinstance(value, Routine)):
            return value
        if isinstance(value, _View):
            return value.stepper
    return None


def _judges_run(exercise: Exercise, routine: object) -> Session | None:
    """The last run that the judge has made, which for a wrong answer is the counterexample."""
    with suppress(CatalyticError):  # which the judge has put into words
        if isinstance(routine, Routine):
            (trial := Trial(exercise, routine)).judgement()
            if trial.last:
                inputs, tape = trial.last
                return catalytic.debug(trial.driver(routine, undone=True), inputs, tape=tape)
    return None


def _session(given: Session | Routine, names: Mapping[str, Any], progress: Progress) -> Session:
    options: Any = {}
    if isinstance(given, Session):
        job, timeline = job_of(given), inside(given)[0].timeline
        options = {"tape": timeline.initial_tape, "seed": timeline.setup.seed}
    else:
        job = job_in(FILE, names)
    if (bits := job.plan.program.catalytic_bits) > MOST_CATALYTIC_BITS:
        limit = f"the playground lends at most {MOST_CATALYTIC_BITS:,}"
        raise OverBudget(f"this job borrows {bits:,} bits, and {limit}. {_ELSEWHERE}")
    predicted = expected_steps(job)
    limit = f"the playground takes at most {MOST_PREDICTED if predicted else MOST_STEPS:,}"
    if predicted and predicted > MOST_PREDICTED:
        raise OverBudget(f"this job needs about {predicted:,} steps, and {limit}. {_ELSEWHERE}")
    session = Session(
        job, engine="quick", progress=lambda step: progress(step, predicted), **options
    )
    if not predicted and not (session.seek(MOST_STEPS).halted or session.error):
        assert session.line
        raise OverBudget(
            session.line.blame(f"this job is still running here, and {limit} steps. {_ELSEWHERE}")
        )
    return session


def _problem(error: CatalyticError) -> dict[str, Any]:
    """The message, and the line of the file that it names or that led to it."""
    message = str(error).splitlines()[0]
    if named := re.match(rf"{re.escape(FILE.name)}, line (\d+): (.*)", message):
        return {"problem": named[2], "line": int(named[1])}
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == FILE.name]
    return {"problem": message, "line": lines[-1] if lines else None}
