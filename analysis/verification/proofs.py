"""Proves what a call of a subroutine does, by running it on polynomials."""

from attrs import evolve

from ...machine import Fault, Program
from ...machine.blocks.effects import CONTENTS, VALIDITY
from ...machine.rings import ring_of
from ...machine.unknowns.forms import NotLinear
from ...machine.unknowns.maps import (
    Gains,
    Place,
    Update,
    affine_map,
    polynomial_update,
    polynomials,
)
from ...machine.unknowns.prover import Prover
from .calls import CallFinder, Replay, call_sites
from .cells import Cells, cells_of
from .report import Claim, Counterexample, Unproved

RAW_BITS = "it uses the tape's raw bits"
_MOST_WITNESSES = 16


def subroutines(program: Program) -> list[str]:
    """The names of those that change the catalytic tape."""
    procedures = (code.procedure for code in program.codes[1:])
    changing = (p for p in procedures if p.kind == "subroutine" and CONTENTS in p.effects.writes)
    return list(dict.fromkeys(procedure.name for procedure in changing))


def prove(finder: CallFinder, name: str) -> Claim:
    """The claim for the first call of `name` that `finder` finds."""
    program = finder.machine.program
    sites = [
        pc
        for pc in call_sites(program, name)
        if (callee := program.instructions[pc].callee) and callee.kind == "subroutine"
        if VALIDITY not in callee.effects.writes
    ]
    if not sites:
        raise Unproved(RAW_BITS)
    if (entry := finder.first(sites)) is None:
        raise Unproved("this run does not call it" + (" after that step" if finder.after else ""))
    replay = Replay(finder, entry)
    if replay.modulus < 2:
        raise Unproved("it is called while there is no modulus")
    cells = cells_of(replay)
    try:
        return _proved(replay, cells)
    except Fault as error:
        return _failed(replay, "what they hold in this run", bytes(entry.tape), error)
    except NotLinear as obstacle:
        # A test for equality of two forms that differ fails at zero or on a basis vector.
        suspects = [None, *obstacle.cells[:_MOST_WITNESSES]] if obstacle.tested else []
        for claim in filter(None, (_witness(replay, cells, cell) for cell in suspects)):
            return claim
        raise Unproved(str(obstacle)) from None


def _proved(replay: Replay, cells: Cells) -> Claim:
    call, entry = replay.call(), replay.entry
    forms, depth = Prover(replay.start(entry)), len(entry.frames)
    forms.run(depth, replay.pulse)
    if forms.epoch:
        raise NotLinear("it changes the modulus")
    p, gains, words = replay.modulus, _gains(forms, replay), [*forms.shared]
    names: dict[Place, str] = dict([*cells.items(), *((w, f"shared.{w.name}") for w in words)])
    if replay.inverse:
        replay.call_inverse()
        forms.run(depth, replay.pulse)
        _check_undone(forms, replay)
    undoing = "its inverse undoes it" if replay.inverse else "the program never inverts it"
    scope = f"all contents of {len(cells):,} registers {ring_of(p)}"
    if words:
        scope += f", with {', '.join(names[word] for word in words)} taken {ring_of(p)} too"
    claim = Claim(replay.code.title, "proved", "", scope, call)
    if any(monomial[1:] for gain in gains.values() for monomial in gain):
        update = polynomial_update(p, names, gains, call.inverse)
        claim = evolve(claim, polynomials=polynomials(p, names, gains))
    else:
        update = str(Update(applied := affine_map(p, names, gains), call.inverse))
        claim = evolve(claim, map=applied)
    return evolve(claim, statement=f"{update}; {undoing}")


def _gains(forms: Prover, replay: Replay) -> Gains:
    p, shared = replay.modulus, forms.machine.state.shared
    rows: dict[Place, tuple[dict[int, int], int]] = {}  # what each gains, and gained in this run
    for cell, terms in forms.cells.items():
        gained = ring_of(p).minus(forms.value(cell), forms.first[cell])
        rows[cell] = {**terms, cell: ring_of(p).minus(terms.get(cell, 0), 1)}, gained
    for word, varying in forms.shared.items():
        gained = ring_of(p).minus(shared[word], replay.entry.shared[word])
        rows[word] = dict(forms.terms_of(varying)), gained
    gains: Gains = {}
    for place, (terms, gained) in rows.items():
        gain = {forms.monomial(u): k for u, k in terms.items()} | {
            (): forms.constant(terms, gained)
        }
        if any(gain.values()):
            gains[place] = {monomial: factor for monomial, factor in gain.items() if factor}
    return gains


def _check_undone(forms: Prover, replay: Replay) -> None:
    before, after = replay.entry, forms.machine.state
    if after.tape != before.tape:
        raise Fault("its inverse leaves the catalytic tape changed")
    if (after.shared, after.arrays) != (before.shared, before.arrays):
        raise Fault("its inverse leaves a shared word changed")
    if (left := forms.changed()) or any(forms.shared.values()):
        suspects = (unknown for cell in left for unknown in (cell, *forms.cells[cell]))
        raise NotLinear("its inverse may not undo it", forms.cells_in(suspects), tested=True)


def _witness(replay: Replay, cells: Cells, one: int | None) -> Claim | None:
    """The failure, if there is one, with this cell at 1 and the other registers at 0."""
    before = replay.holding({cell: int(cell == one) for cell in cells})
    machine = replay.start(before)
    try:
        machine.run(depth=len(before.frames), progress=replay.pulse)
        if replay.inverse:
            replay.call_inverse()
            if (
                machine.run(depth=len(before.frames), progress=replay.pulse).state.tape
                != before.tape
            ):
                raise Fault("its inverse leaves the catalytic tape changed")
    except Fault as error:
        contents = "every register 0" if one is None else f"{cells[one]} = 1 and the rest 0"
        return _failed(replay, contents, bytes(before.tape), error)
    return None


def _failed(replay: Replay, contents: str, tape: bytes, error: Fault) -> Claim:
    example, statement = Counterexample(tape, str(error)), "works whatever the registers hold"
    return Claim(replay.code.title, "failed", statement, contents, replay.call(), None, example)
