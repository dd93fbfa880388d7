"""Proves what a call of an affine subroutine does, by running it on zero and on a basis."""

from collections.abc import Iterator

from ...machine import Fault, Program
from ...machine.effects import CONTENTS
from ...machine.state import State
from ...machine.tapes import differing_bits
from .affinity import Affinity
from .calls import CallFinder, Replay, call_sites, inverse_of
from .cells import Cells, cells_of
from .maps import Change, Place, Update, affine_map
from .report import Claim, Counterexample, Unproved


def subroutines(program: Program) -> list[str]:
    """The names of those that change the catalytic tape."""
    procedures = (code.procedure for code in program.codes[1:])
    changing = (p for p in procedures if p.kind == "subroutine" and CONTENTS in p.effects.writes)
    return list(dict.fromkeys(procedure.name for procedure in changing))


def prove(finder: CallFinder, name: str, budget: int) -> Claim:
    """The claim for the first call of `name` that `finder` finds."""
    program = finder.machine.program
    obstacles = {
        code: Affinity(program, [code, *filter(None, [inverse_of(program, code)])]).obstacle()
        for code in program.codes
        if code.name == name and code.procedure.kind == "subroutine"
    }
    sites = [
        pc
        for pc in call_sites(program, name)
        if obstacles.get(program.code_at[program.instructions[pc].to], "no subroutine") is None
    ]
    if not sites:
        raise Unproved(f"not affine: {next(iter(obstacles.values()))}")
    if (entry := finder.first(sites)) is None:
        raise Unproved("this run does not call it" + " after that step" * (finder.start.steps > 0))
    replay = Replay(finder.machine, entry)
    if replay.modulus < 2:
        raise Unproved("it is called while there is no modulus")
    return _claim(replay, cells_of(replay), budget)


def _basis(replay: Replay, cells: Cells) -> Iterator[tuple[int | None, State]]:
    """The state with all these cells at 0, and then with each in turn at 1."""
    zero = replay.holding(dict.fromkeys(cells, 0))
    yield None, zero
    for cell in cells:
        yield cell, replay.holding({cell: 1}, zero)


def _claim(replay: Replay, cells: Cells, budget: int) -> Claim:
    p, title, call = replay.modulus, replay.code.title, replay.call()
    affinity = Affinity(replay.program, replay.codes)
    offset: Change = {}
    columns: dict[Place, Change] = {}
    for cell, before in _basis(replay, cells):
        try:
            last = after = replay.finished(before)
            if replay.inverse:
                _check_undone(before, last := replay.undone(after))
        except Fault as error:
            contents = "every register 0" if cell is None else f"{cells[cell]} = 1 and the rest 0"
            example = Counterexample(bytes(before.tape), str(error))
            statement = "works whatever the registers hold"
            return Claim(title, "failed", statement, contents, call, counterexample=example)
        touched = {bit // replay.width for bit in differing_bits(before.tape, after.tape)}
        assert touched <= cells.keys(), "the call changed a cell that is not in the basis"
        added: dict[Place, int] = {
            **{c: replay.read(after, c) - replay.read(before, c) for c in touched},
            **{word: after.shared[word] - before.shared[word] for word in affinity.accumulators},
        }
        change = {at: (added.get(at, 0) - offset.get(at, 0)) % p for at in {*added, *offset}}
        change = {at: value for at, value in change.items() if value}
        if cell is not None:
            columns[cell] = change
            continue
        # Every content takes this same path, so the first run tells what the others will do.
        offset = change
        if word := affinity.may_overflow(before, last):
            raise Unproved(f"not affine: a register's value may not fit in `{word.name}`")
        if (steps := (last.steps - before.steps) * (len(cells) + 1)) > budget:
            raise Unproved(f"its proof would take {steps:.1e} steps, which is over the budget")

    words = {word: f"shared.{word.name}" for word in affinity.accumulators}
    applied = affine_map(p, {**cells, **words}, offset, columns)  # type: ignore[dict-item]
    undoing = "its inverse undoes it" if replay.inverse else "the program never inverts it"
    statement = f"{Update(applied, call.inverse)}; {undoing}"
    scope = f"all contents of {len(cells):,} registers mod {p}"
    if words:
        scope += f", with {', '.join(words.values())} taken mod {p} too"
    return Claim(title, "proved", statement, scope, call, applied)


def _check_undone(before: State, after: State) -> None:
    if after.tape != before.tape:
        raise Fault("its inverse leaves the catalytic tape changed")
    if (after.shared, after.arrays) != (before.shared, before.arrays):
        raise Fault("its inverse leaves a shared word changed")
