"""All inputs of a size: one by one, or as further unknowns of the polynomials."""

import random
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, count, islice, product
from math import prod
from typing import Any

from ...machine import Machine
from ...machine.instructions import ArrayOp, Instruction, OtherOp
from ...machine.program import Code
from ...machine.unknowns.forms import NotLinear, Residue, Terms, Varying, bounds
from ...machine.unknowns.maps import Names, written
from ...machine.unknowns.operands import Operand
from ...machine.words import Interval
from ...programs.problem import AllInputs, Job, Slot
from .by_polynomials import WholeProver
from .calls import reachable
from .every_string import paced
from .every_tape import EveryTape
from .report import Unproved
from .runs import Runs

FIRST_SYMBOL = 1 << 40  # the unknowns of input words are numbered from here, beyond all cells
_FEW, _MOST_IN_ORDER, _DRAWN_FIRST = 1000, 10**7, 20
_MOST_WRITTEN = 8  # words of the output


def each_input(
    space: AllInputs, first: Runs, fixed: Mapping[int, int]
) -> Iterator[tuple[Job | None, Sequence[int]]]:
    """Each job, or None for an invalid input, with its picks. The slots in `fixed` keep a value.

    Where there are far too many, it draws some for a while, and then raises Unproved.
    """
    choices = [
        range(fixed[k], fixed[k] + 1) if k in fixed else slot.values
        for k, slot in enumerate(space.slots)
    ]
    total, generator = prod(values.stop - values.start for values in choices), random.Random(0)
    drawn = ([generator.randrange(v.start, v.stop) for v in choices] for _ in count())
    # Inputs in order begin with many zeros, so a few random ones come before a long row.
    extra = _DRAWN_FIRST if total > _FEW else 0
    every = chain(islice(drawn, extra), product(*choices)) if total <= _MOST_IN_ORDER else drawn
    shares = ((picks, k / min(total + extra, 1 << 99)) for k, picks in enumerate(every))
    for picks in paced(shares, first.clock, "inputs"):
        first.clock.pulse()
        yield space.job(*picks), picks


def by_symbols(space: AllInputs, first: Runs, tapes: EveryTape) -> list[str]:
    """Proves all inputs, with unknowns for all that steer nothing. Gives what is computed.

    That is told only if one run has stood for them all.
    """
    given = first.machine.setup.inputs
    held = {word.name: words for word, words in given.items()}
    symbols = {k: slot for k, slot in enumerate(space.slots) if slot.places}
    while symbols:
        fixed = {k: held[slot.places[0][0]][slot.places[0][1]] for k, slot in symbols.items()}
        try:
            for job, picks in each_input(space, first, fixed):
                if job is None:
                    raise Unproved("which inputs are valid is no polynomial")
                runs = first.like(job)
                runs.check()
                prover = tapes.by_polynomials(runs, partial(InputProver, symbols=symbols))
                prover.compare(runs, space, picks)
            return prover.computed() if len(symbols) == len(space.slots) else []
        except Unproved as reason:
            blamed = reason.__cause__.cells if isinstance(reason.__cause__, NotLinear) else ()
            arrays = {symbols[u - FIRST_SYMBOL].places[0][0] for u in blamed if u >= FIRST_SYMBOL}
            if not arrays:
                raise
            symbols = {k: slot for k, slot in symbols.items() if slot.places[0][0] not in arrays}
    raise Unproved("its input is not used in arithmetic alone")


class InputProver(WholeProver):
    def __init__(
        self, machine: Machine, set_ups: Collection[Code], symbols: Mapping[int, Slot]
    ) -> None:
        super().__init__(machine, set_ups)
        program, self._symbols = machine.program, symbols
        held = {word.name: words for word, words in machine.setup.inputs.items()}
        self._at = {place: FIRST_SYMBOL + k for k, slot in symbols.items() for place in slot.places}
        self._given = {unknown: held[name][k] for (name, k), unknown in self._at.items()}
        arrays = {name for name, _ in self._at}
        self._readers = {
            code
            for code in program.codes
            if any(
                i.op is ArrayOp.INPUT and i.array and i.array.name in arrays
                for i in reachable(program, [code])
            )
        }
        self._outputs: dict[int, tuple[Terms, int]] = {}  # those that vary, and their moduli

    def value(self, cell: int) -> int:
        return self._given[cell] % self.modulus if cell >= FIRST_SYMBOL else super().value(cell)

    def _is_input(self, terms: Terms) -> bool:
        return all(cell >= FIRST_SYMBOL for cell in self.cells_in(terms))

    def terms_of(self, word: Varying) -> Terms:
        """The input's unknowns outlast those of the registers."""
        total = self._sum((dict(residue.terms), times) for residue, times in word.items())
        old = [residue for residue in word if residue.epoch != self.epoch]
        if old and all(r.modulus == self.modulus and self._is_input(dict(r.terms)) for r in old):
            return total
        return super().terms_of(word)

    def _pass_over(self, code: Code) -> bool:
        return code not in self._readers and super()._pass_over(code)

    def _step(self, i: Instruction) -> None:
        index = self._read(i.operands[0])[0] if i.op is ArrayOp.INPUT else -1
        super()._step(i)
        if i.array and i.target and (unknown := self._at.get((i.array.name, index))):
            values, value = self._symbols[unknown - FIRST_SYMBOL].values, self._given[unknown]
            place = Interval(values.start, values.stop - 1), ("input",)
            self._write(
                i.target,
                value,
                {Residue(frozenset({(unknown, 1)}), value, self.modulus, self.epoch, *place): 1},
            )

    def _computed(
        self, i: Instruction, values: tuple[int, ...], words: tuple[Varying, ...]
    ) -> Varying:
        reduced = i.op is OtherOp.OUTPUT and self.ring.values.covers(bounds(values[0], words[0]))
        if reduced and self._is_input(terms := self.terms_of(words[0])):
            self._outputs[len(self.machine.output) - 1] = terms, self.modulus
            return {}
        return super()._computed(i, values, words)

    def compare(self, runs: Runs, space: AllInputs, picks: Sequence[int]) -> None:
        """Raises Unproved unless the plain solution gives the same polynomials."""
        if (
            runs.drawn
            or runs.right.test
            or any(p != self.modulus for _, p in self._outputs.values())
        ):
            raise Unproved("its answer is not one polynomial in the input")
        if not runs.right.known:
            return
        operands: list[Any] = list(picks)
        for k, slot in self._symbols.items():
            values = Interval(slot.values.start, slot.values.stop - 1)
            operands[k] = Operand(self, {FIRST_SYMBOL + k: 1}, picks[k], values)
        try:
            answer = space.solve(*operands)
            words = [
                Operand.of(self, word)
                for word in (answer if isinstance(answer, list) else [answer])
            ]
        except Exception:  # it is the user's code, and has run on plain numbers
            raise Unproved("the plain solution is no polynomial in the input") from None
        ours = [self._outputs.get(k, ({}, 0))[0] for k in range(len(self.machine.output))]
        reduced = all(
            w.values.low == w.values.high or self.ring.values.covers(w.values) for w in words
        )
        if not reduced or [word.terms for word in words] != ours:
            raise Unproved("its polynomials are not those of the plain solution")

    def computed(self) -> list[str]:
        names: Names = {FIRST_SYMBOL + k: slot.name for k, slot in self._symbols.items()}
        output, lines = self.machine.output, []
        for k, value in enumerate(output[:_MOST_WRITTEN]):
            terms = self._outputs.get(k, ({}, 0))[0]
            polynomial = {self.monomial(u): factor for u, factor in terms.items()}
            text = (
                written(self.ring, names, polynomial | {(): self.constant(terms, value)})
                if terms
                else value
            )
            lines.append(f"output{f'[{k}]' if output[1:] else ''} = {text}")
        return [*lines, *(["…"] if output[_MOST_WRITTEN:] else []), str(self.ring)]
