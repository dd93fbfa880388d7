"""Runs for the claims, and the readings that they take from the meters."""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

from attrs import asdict, frozen

from ...machine import NotRestored, Program
from ...machine.tapes import TapeSource
from ...machine.words import cell_width, interval_of
from ...programs.catalog import problem_named
from ...programs.problem import Job
from ...programs.shared.registers_program import Bank
from ..measure import result_of, start_within_budget
from ..result import Result
from .answers import complaint_about, on_extreme_tapes, other_answers
from .formulas import Number, Symbols
from .limits import symbols_of
from .verdicts import Claim, Observation

Reading = Callable[[Result], Number]

# A random tape has hardly an unhealthy group, and the set-up takes its most bits on one.
TAPES = ("random", "mixed")
_SHORT = 10**9  # steps


@frozen(kw_only=True)
class Run(Result):
    complaint: str  # what is wrong with the answer, if anything
    fault: str = ""


def slowest_tape(program: Program) -> TapeSource:
    """Each group has just enough residues, at its far end, so each scan for a cell is long."""
    banks = (i.bank for i in program.instructions if isinstance(i.bank, Bank))
    if not (bank := next(banks, None)) or not (grouping := bank.grouping):
        return "ones"
    size = grouping.per_group * cell_width(interval_of(bank.modulus).high)
    bits = ("1" * (grouping.spread - 1) * size + "0" * size) * grouping.groups
    return int(bits[::-1], 2).to_bytes(-(-len(bits) // 8), "little")


def on_each_tape(
    job: Job,
    n: int,
    symbols: Symbols,
    setting: str,
    tapes: Iterable[TapeSource] | None = None,
    max_steps: int | None = None,
    others: Iterable[Job] = (),
) -> Iterator[Observation]:
    """After a short first run, it and `others` are also tried on tapes of zeros and of ones."""
    further = chain([job], others)
    for tape in tapes or ("mixed", slowest_tape(job.plan.program)):
        machine, fault = start_within_budget(job, tape=tape, seed=0, max_steps=max_steps), ""
        try:
            machine.run()
        except NotRestored as error:
            fault = str(error)
        result = result_of(job, machine)
        found = [(complaint_about(job, result), fault)]
        found += map(on_extreme_tapes, further) if result.steps <= _SHORT else ()
        complaint, fault = (max(texts, key=bool) for texts in zip(*found, strict=True))
        run = Run(**asdict(result, recurse=False), complaint=complaint, fault=fault)
        yield Observation(n, run, symbols, setting)


def _never(statement: str, quantity: str, flaw: Callable[[Any], str]) -> Claim:
    """That no run has a `flaw`, which is told in words."""
    return Claim(statement, quantity, lambda r: 1 if flaw(r) else 0, "0", exact=True, explain=flaw)


def no_faults(statement: str) -> Claim:
    quantity = "runs that fault or leave the tape changed"
    return _never(statement, quantity, lambda run: run.fault if isinstance(run, Run) else "")


def right_answers(statement: str) -> Claim:
    """The meters of a program that answers wrongly say nothing about the problem."""
    return _never(statement, "wrong answers", lambda run: run.complaint)


def described(options: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value}" for name, value in options.items())


def sampled(name: str, n: int, **options: Any) -> Iterator[Observation]:
    """`family` among the options chooses the input."""
    problem, setting = problem_named(name), described(options)
    job = problem.sampled(n, random.Random(n), options.pop("family", "random"), **options)
    theorem = problem.theorem_of(options.get("algorithm"))
    symbols = symbols_of(theorem, job.plan.parameters) if theorem else {}
    return on_each_tape(job, n, symbols, setting, others=other_answers(problem, job, n, options))


def meter(name: str) -> Reading:
    """One of a result's meters or counters."""
    return lambda result: (
        result.counters[name] if name in result.counters else getattr(result, name)
    )


def calls(routine: str, per: str) -> Reading:
    """For each call of `per`."""
    return lambda result: Fraction(result.routines[routine].calls, result.routines[per].calls)


def steps(*routines: str, per: str) -> Reading:
    """The steps of these routines, where the program has them, for each call of `per`."""

    def read(result: Result) -> Number:
        own = sum(meters.steps for name, meters in result.routines.items() if name in routines)
        return Fraction(own, result.routines[per].calls)

    return read


def bits_from(first: str, *tops: str) -> Reading:
    """The work bits from the start of `first`'s frame to the end of the highest frame of `tops`."""

    def read(result: Result) -> Number:
        start = result.routines[first].work_bits - result.routines[first].frame_bits
        return max(m.work_bits for name, m in result.routines.items() if name in tops) - start

    return read
