"""The depths that a user states for recursions: as facts, and held against a short run."""

import random
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ...machine import CatalyticError, InputError, Machine, Program, reference
from ...machine.tapes import Inputs
from ...programs.costs.amounts import between
from ...programs.costs.facts import Behaviour, Facts, Recursion
from ...programs.problem import Problem, whole_number
from ..own import Depths, depths_at

_STEPS = 100_000  # a quarter of a second. A recursion mostly goes to its bottom at once
_SMALL = 8  # the size to try as well, where the depths are a function of n
_MOST_BITS = 1 << 16  # on the input and catalytic tapes of a run that is tried


def depth_facts(program: Program, depths: Mapping[str, int]) -> Facts:
    if not isinstance(depths, Mapping):
        raise InputError("depths must be a dictionary from a routine's name to a number of frames")
    if unknown := set(depths) - {code.name for code in program.codes}:
        raise InputError(f"depths names `{min(unknown)}`, and the program has no such routine")
    deepest = {name: whole_number(most, f"the depth of {name}") for name, most in depths.items()}
    routines = {
        name: Behaviour({}, Recursion(between(1, most, most), even=False))
        for name, most in deepest.items()
    }
    return Facts(routines=routines)


def tried_at_sizes(problem: Problem, n: int, depths: Depths, options: Mapping[str, Any]) -> str:
    """Raises InputError if a run goes deeper than stated. Otherwise says what was tried."""
    tried = []
    for size in [_SMALL] * (callable(depths) and n > _SMALL) + [n]:
        try:
            program, stated = (
                problem.plan(size, **options).program,
                depths_at(depths, size, options),
            )
            if program.input_bits + program.catalytic_bits > _MOST_BITS:
                continue
            _, inputs = problem.sample(size, random.Random(size), problem.families[0])
        except Exception:
            if size == n:
                raise
            continue  # the program need not exist at a size that nobody asked for
        if stays_within(program, inputs, stated or {}, f" at n = {size:,}"):
            tried.append(f"{size:,}")
    return evidence(f" at n = {' and '.join(tried)}" if tried else None)


def evidence(where: str | None) -> str:
    if where is None:
        return "No routine goes deeper than `depths` says. No run was possible to test that."
    return f"No routine goes deeper than `depths` says. None did in a short run{where}."


def stays_within(program: Program, inputs: Inputs, depths: Mapping[str, int], where: str) -> bool:
    """False if no run is possible, or it reaches none of the routines in its first steps."""
    deepest: dict[str, int] = {}
    with suppress(CatalyticError):
        machine = Machine(program, inputs, engine="reference")
        state = machine.state
        while state.frames and state.steps < _STEPS:
            callee = program.instructions[state.frames[-1].pc].callee
            reference.step(machine.setup, state)
            if callee and callee.name in depths:
                frames = sum(program.code_at[f.pc].procedure is callee for f in state.frames)
                deepest[callee.name] = max(frames, deepest.get(callee.name, 0))
    for name, frames in deepest.items():
        if frames > depths[name]:
            raise InputError(
                f"`depths` gives {name} at most {depths[name]:,} frames at once{where}, but a run"
                f" had {frames:,}. Count the first call too"
            )
    return bool(deepest)
