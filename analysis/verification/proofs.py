"""Proves what a call of an affine subroutine does, by running it on linear forms."""

from collections.abc import Callable

from ...machine import Fault, Program
from ...machine.effects import CONTENTS, VALIDITY
from ...machine.forms import Forms, NotLinear
from .calls import CallFinder, Replay, call_sites
from .cells import Cells, cells_of
from .maps import Place, Update, affine_map
from .report import AffineMap, Claim, Counterexample, Unproved

_MOST_WITNESSES = 16


def subroutines(program: Program) -> list[str]:
    """The names of those that change the catalytic tape."""
    procedures = (code.procedure for code in program.codes[1:])
    changing = (p for p in procedures if p.kind == "subroutine" and CONTENTS in p.effects.writes)
    return list(dict.fromkeys(procedure.name for procedure in changing))


def prove(finder: CallFinder, name: str, progress: Callable[[int], object] | None) -> Claim:
    """The claim for the first call of `name` that `finder` finds."""
    program = finder.machine.program
    sites = [
        pc
        for pc in call_sites(program, name)
        if (callee := program.instructions[pc].callee) and callee.kind == "subroutine"
        if VALIDITY not in callee.effects.writes
    ]
    if not sites:
        raise Unproved("not affine: it uses the tape's raw bits")
    if (entry := finder.first(sites)) is None:
        raise Unproved("this run does not call it" + " after that step" * (finder.start.steps > 0))
    replay = Replay(finder.machine, entry)
    if replay.modulus < 2:
        raise Unproved("it is called while there is no modulus")
    cells = cells_of(replay)
    try:
        return _proved(replay, cells, progress)
    except Fault as error:
        return _failed(replay, "what they hold in this run", bytes(entry.tape), error)
    except NotLinear as obstacle:
        # A test for equality of two forms that differ fails at zero or on a basis vector.
        suspects = [None, *obstacle.cells[:_MOST_WITNESSES]] if obstacle.tested else []
        for claim in filter(None, (_witness(replay, cells, cell) for cell in suspects)):
            return claim
        raise Unproved(f"not affine: {obstacle}") from None


def _proved(replay: Replay, cells: Cells, progress: Callable[[int], object] | None) -> Claim:
    call, entry = replay.call(), replay.entry
    forms, depth = Forms(replay.start(entry)), len(entry.frames)
    forms.run(depth, progress)
    if forms.epoch:
        raise NotLinear("it changes the modulus")
    applied, words = _applied(forms, replay, cells), [f"shared.{v.name}" for v in forms.shared]
    if replay.inverse:
        replay.call_inverse()
        forms.run(depth, progress)
        _check_undone(forms, replay)
    undoing = "its inverse undoes it" if replay.inverse else "the program never inverts it"
    scope = f"all contents of {len(cells):,} registers mod {replay.modulus}"
    if words:
        scope += f", with {', '.join(words)} taken mod {replay.modulus} too"
    statement = f"{Update(applied, call.inverse)}; {undoing}"
    return Claim(replay.code.title, "proved", statement, scope, call, applied)


def _applied(forms: Forms, replay: Replay, cells: Cells) -> AffineMap:
    p, shared = replay.modulus, forms.machine.state.shared
    rows: dict[Place, tuple[dict[int, int], int]] = {}  # what each gains, and gained in this run
    for cell, terms in forms.cells.items():
        rows[cell] = {**terms, cell: terms.get(cell, 0) - 1}, forms.value(cell) - forms.first[cell]
    for word, varying in forms.shared.items():
        rows[word] = dict(forms.terms_of(varying)), shared[word] - replay.entry.shared[word]
    offset: dict[Place, int] = {}
    columns: dict[Place, dict[Place, int]] = {}
    for place, (gains, gained) in rows.items():
        if constant := (gained - sum(k * forms.first[cell] for cell, k in gains.items())) % p:
            offset[place] = constant
        for cell, factor in gains.items():
            if factor:
                columns.setdefault(cell, {})[place] = factor % p
    names: dict[Place, str] = {cell: name for cell, name in cells.items()}  # noqa: C416
    names |= {word: f"shared.{word.name}" for word in forms.shared}
    assert {*offset, *columns} <= names.keys(), "the call used a cell that has no name"
    return affine_map(p, names, offset, columns)


def _check_undone(forms: Forms, replay: Replay) -> None:
    before, after = replay.entry, forms.machine.state
    if after.tape != before.tape:
        raise Fault("its inverse leaves the catalytic tape changed")
    if (after.shared, after.arrays) != (before.shared, before.arrays):
        raise Fault("its inverse leaves a shared word changed")
    if (left := forms.changed()) or any(forms.shared.values()):
        suspects = (unknown for cell in left for unknown in (cell, *forms.cells[cell]))
        raise NotLinear("its inverse may not undo it", suspects, tested=True)


def _witness(replay: Replay, cells: Cells, one: int | None) -> Claim | None:
    """The failure, if there is one, with this cell at 1 and the other registers at 0."""
    before = replay.holding({cell: int(cell == one) for cell in cells})
    machine = replay.start(before)
    try:
        machine.run(depth=len(before.frames))
        if replay.inverse:
            replay.call_inverse()
            if machine.run(depth=len(before.frames)).state.tape != before.tape:
                raise Fault("its inverse leaves the catalytic tape changed")
    except Fault as error:
        contents = "every register 0" if one is None else f"{cells[one]} = 1 and the rest 0"
        return _failed(replay, contents, bytes(before.tape), error)
    return None


def _failed(replay: Replay, contents: str, tape: bytes, error: Fault) -> Claim:
    example, statement = Counterexample(tape, str(error)), "works whatever the registers hold"
    return Claim(replay.code.title, "failed", statement, contents, replay.call(), None, example)
