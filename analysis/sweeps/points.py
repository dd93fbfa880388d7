"""The points of a sweep, and the row that records each."""

import hashlib
import json
import math
import numbers
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from attrs import asdict, frozen
from attrs.filters import exclude

from ...machine import CatalyticError, NotRestored, OverBudget, Program
from ...machine.assembly.disassembler import describe
from ...machine.tapes import as_given, input_tape
from ...programs.catalog import NAMES
from ...programs.problem import Job, Plan, Problem, input_generator
from ...version import VERSION as RELEASE
from ..budget import time_limit
from ..measure import measure
from ..plain import RightAnswers
from ..sizes import check_fits

Row = dict[str, Any]

FORMAT, VERSION = "catalytic-sweep", 1
IDENTITY = ("problem", "n", "options", "family", "seed", "tape", "engine")
METERS = (
    *("steps", "work_bits", "catalytic_bits", "total_bits", "address_bits", "bit_cost", "jumps"),
    *("input_bits", "output_bits", "random_bits", "seconds"),
)
_FROM_RESULT = (
    *("answer", "restored", *METERS, "instructions", "widest_word"),
    *("parameters", "counters", "details", "routines"),
)
_MOST_INPUT_WORDS = 10_000


@frozen
class Point:
    problem: str
    n: int
    options: Mapping[str, Any]
    family: str
    seed: int
    tape: str
    engine: str
    max_steps: int | None
    fast_forward: bool = True  # it changes no meter, and so is in no row

    @property
    def key(self) -> str:
        return key_of(storable(asdict(self)))

    @property
    def program_key(self) -> str:
        """The same for points that are likely to run one program, which compiles once."""
        return json.dumps([self.n, storable(self.options)], sort_keys=True)

    def refuse_early(self, plan: Plan) -> None:
        """From the size alone, since a huge input cannot even be drawn."""
        job = Job.without_input(self.problem, plan, self.options)
        if self.max_steps is None:
            time_limit(job, self.engine, self.fast_forward)
        check_fits(job)

    def job(self, problem: Problem) -> Job:
        return problem.sampled(self.n, input_generator(self.seed), self.family, **self.options)


def key_of(row: Row) -> str:
    return json.dumps([row[name] for name in IDENTITY], sort_keys=True)


def is_built_in(row: Row) -> bool:
    """A user's program may be called lcs too, but its parameters are only its options."""
    return row["problem"] in NAMES and row.get("parameters") != row["options"]


def storable(value: Any) -> Any:
    """`value` as JSON that pandas reads: it refuses whole numbers beyond 64 bits."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < 2**63 else str(value)
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if isinstance(value, Mapping):
        return {str(key): storable(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [storable(item) for item in value]
    return str(value)


def provenance(job: Job) -> Row:
    """The columns that say what was run."""
    program, inputs = job.plan.program, None
    if sum(word.words for word in program.inputs) <= _MOST_INPUT_WORDS:
        inputs = as_given(input_tape(program, job.encoding.inputs))
    return {"program": _fingerprint(program), "inputs": inputs}


@lru_cache(maxsize=1)
def _fingerprint(program: Program) -> str:
    """Changes with the instructions, and not with comments or line numbers."""
    sizes = (program.catalytic_bits, program.shared_bits, program.input_bits)
    tables = (str(table.constants) for table in program.tables)
    text = "\n".join([str(sizes), *map(describe, program.instructions), *tables])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def blank_row(point: Point, status: str, error: str | None = None) -> Row:
    """Every column, with nothing measured."""
    return {
        "format": FORMAT,
        "version": VERSION,
        **storable(asdict(point, filter=exclude("fast_forward"))),
        "algorithm": storable(point.options.get("algorithm")),
        "status": status,
        "error": error,
        **dict.fromkeys(("correct", "expected", *_FROM_RESULT, "inputs", "program")),
        "release": RELEASE,
    }


def measured_row(problem: Problem, point: Point) -> Row:
    """Run one point. Whatever goes wrong is recorded in its row."""
    row = blank_row(point, "ok")
    try:
        _measure(problem, point, row)
    except Exception as error:
        ours = isinstance(error, CatalyticError)
        row["status"] = "over budget" if isinstance(error, OverBudget) else "failed"
        row["error"] = str(error) if ours else f"{type(error).__name__}: {error}"
        if isinstance(error, NotRestored):
            row["restored"] = False
    return row


def _measure(problem: Problem, point: Point, row: Row) -> None:
    plan = problem.plan(point.n, **point.options)
    row["parameters"] = storable(plan.parameters)
    point.refuse_early(plan)

    job = point.job(problem)
    row.update(provenance(job))
    result = measure(
        job,
        tape=point.tape,
        seed=point.seed,
        engine=point.engine,
        fast_forward=point.fast_forward,
        max_steps=point.max_steps,
    ).as_dict()
    row.update({name: storable(result[name]) for name in _FROM_RESULT})
    right = RightAnswers(job)
    if right.expected is not NotImplemented:
        row["expected"] = storable(right.expected)
    if right.known:
        row["correct"] = result["answer"] in right
