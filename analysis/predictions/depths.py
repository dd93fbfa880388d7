"""What a user states about a program, held against a short run."""

import random
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ...machine import CatalyticError, InputError, Machine, Program, reference
from ...machine.tapes import Inputs
from ...programs.problem import Problem, is_ours, whole_number
from ...programs.shared.facts import Facts
from ..user_problem import Depths, depths_at
from .model import Model
from .stated import stated

_STEPS = 100_000  # a quarter of a second. A recursion mostly goes to its bottom at once
KEPT = "No routine breaks `depths` or an `expect`."
_SMALL = 8  # the size to try as well, where the depths are a function of n
_MOST_BITS = 1 << 16  # on the input and catalytic tapes of a run that is tried


def depth_facts(program: Program, depths: Mapping[str, int]) -> Facts:
    if not isinstance(depths, Mapping):
        raise InputError("depths must be a dictionary from a routine's name to a number of frames")
    if unknown := set(depths) - {code.name for code in program.codes}:
        raise InputError(f"depths names `{min(unknown)}`, and the program has no such routine")
    deepest = {name: whole_number(most, f"the depth of {name}") for name, most in depths.items()}
    return Facts(depths=deepest)


def tried_at_sizes(problem: Problem, n: int, depths: Depths, options: Mapping[str, Any]) -> str:
    """Raises InputError if a run goes deeper than stated. Otherwise says what was tried."""
    tried = []
    for size in ([_SMALL] if (callable(depths) or not depths) and n > _SMALL else []) + [n]:
        try:
            program, given = problem.plan(size, **options).program, depths_at(depths, size, options)
            if program.input_bits + program.catalytic_bits > _MOST_BITS:
                continue
            job = problem.sampled(size, random.Random(size), problem.families[0], **options)
        except Exception:
            if size == n:
                raise
            continue  # the program need not exist at a size that nobody asked for
        if stays_within(program, job.encoding.inputs, given or {}, f" at n = {size:,}"):
            tried.append(f"{size:,}")
    return evidence(f" at n = {' and '.join(tried)}" if tried else None)


def has_statements(program: Program) -> bool:
    """Whether a routine that is not ours has an `expect`."""
    lines = (e.line for code in program.codes for e in code.procedure.expectations)
    return not all(map(is_ours, lines))


def evidence(where: str | None) -> str:
    if where is None:
        return f"{KEPT} No run was possible to test that."
    return f"{KEPT} None did in a short run{where}."


def stays_within(program: Program, inputs: Inputs, depths: Mapping[str, int], where: str) -> bool:
    """False if no run is possible, or it reaches none of the routines in its first steps."""
    facts, deepest, halted = depth_facts(program, depths), dict[str, int](), False
    said = {code.name: stated(code.procedure, facts).depth for code in program.codes}
    own = {code.name for code in program.codes if not is_ours(code.procedure.source[0])}
    depths = {
        name: int(depth.high) for name, depth in said.items() if depth and name in own | {*depths}
    }
    with suppress(CatalyticError):
        machine = Machine(program, inputs, engine="reference")
        state = machine.state
        while state.frames and state.steps < _STEPS:
            callee = program.instructions[state.frames[-1].pc].callee
            reference.step(machine.setup, state)
            if callee and callee.name in depths:
                frames = sum(program.code_at[f.pc].procedure is callee for f in state.frames)
                deepest[callee.name] = max(frames, deepest.get(callee.name, 0))
        halted = machine.halted
    for name, frames in deepest.items():
        if frames > depths[name]:
            source = "depths" if name in facts.depths else "expect"
            raise InputError(
                f"`{source}` gives {name} at most {depths[name]:,} frames at"
                f" once{where}, but a run had {frames:,}. Count the first call too"
            )
    model = Model(program, facts)
    for name, run in machine.meters().routines.items() if halted else ():
        low, _, high = model.routines[name].steps.whole()
        if run.steps < low or (high is not None and run.steps > high):
            raise InputError(
                f"an `expect` is wrong{where}: a run took {run.steps:,} steps in {name}, which is"
                " outside the range that they give"
            )
    return bool(deepest) or halted
