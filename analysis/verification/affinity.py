"""Decides from the instructions whether code is affine in the registers.

A word is *tainted* if it may depend on what a register holds. If the code passes, then each
tainted word is congruent mod p to an affine function of the registers, and cannot overflow.
No tainted word chooses an instruction or an address, so every content takes the same path.
The analysis ignores order and call sites: it may refuse affine code, never the reverse.

`probe` gives an untainted word, since arithmetic mod p never changes which cells hold a residue.
The only shared words that may be tainted are *accumulators*, which the code adds to and never
reads. Whether those can overflow depends on how often it adds, which takes one run to count.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...machine import Program
from ...machine.instructions import ARITHMETIC, CELL_OPS, Instruction
from ...machine.intervals import result_of
from ...machine.program import Code
from ...machine.state import State
from ...machine.words import Interval, Operand, Variable, interval_of

_LINEAR = ("mov", "claim", "add", "sub", "mul", "shl", "mod")


def reachable(program: Program, roots: Sequence[Code]) -> list[tuple[Code, Instruction]]:
    """The instructions of `roots`, and of all that they may call."""
    codes, found = list(roots), []
    for code in codes:
        for i in program.instructions[code.entry : code.end]:
            found.append((code, i))
            if i.callee and program.code_at[i.to] not in codes:
                codes.append(program.code_at[i.to])
    return found


class Affinity:
    def __init__(self, program: Program, roots: Sequence[Code]) -> None:
        self._program, self._modulus = program, program.modulus
        self._code = reachable(program, roots)
        self._tainted: set[Operand | None] = set()
        self._spread()
        self._residues = self._tainted - self._unreduced()
        self.accumulators = self._accumulators()

    def obstacle(self) -> str | None:
        """Why the code may not be affine, or None if it is."""
        for _, i in self._code:
            if i.op in ("peek", "flip"):
                return f"it uses the tape's raw bits ({_place(i)})"
        for code, i in self._code:
            if reason := self._objection(code, i):
                return f"{reason} ({_place(i)})"
        return None

    def has_affine_output(self) -> bool:
        """Whether output that is equal on a basis is equal for all contents."""
        words = (i.operands[0] for _, i in self._code if i.op == "output")
        return all(word not in self._tainted or word in self._residues for word in words)

    def may_overflow(self, before: State, after: State) -> Variable | None:
        """An accumulator that other register contents might overflow, on this run's path."""
        instructions = self._program.instructions
        for word in self.accumulators:
            low = high = before.shared[word]
            for i, was, now in zip(instructions, before.executed, after.executed, strict=True):
                if i.target is word and now > was:
                    term = result_of(i.op, (0, i.operands[1]))
                    low += (now - was) * min(0, term.low)
                    high += (now - was) * max(0, term.high)
            if not word.values.covers(Interval(low, high)):
                return word
        return None

    def _accumulators(self) -> list[Variable]:
        def only_adds(i: Instruction, word: Variable) -> bool:
            adds = i.op in ("add", "sub") and i.target is i.operands[0] is word
            return i.operands[1] is not word if adds else word not in (*i.read, i.target)

        words = (word for word in self._program.shared if word in self._tainted)
        return [word for word in words if all(only_adds(i, word) for _, i in self._code)]

    def _flows(self) -> Iterator[tuple[Instruction, Variable, Sequence[Operand]]]:
        """Each word that an instruction sets, and the words that it is set from."""
        results: dict[object, list[Operand]] = {}
        for code, i in self._code:
            if i.op == "ret":
                results.setdefault(code.procedure, []).extend(i.operands)
        for _, i in self._code:
            if i.callee:
                for parameter, argument in zip(i.callee.parameters, i.operands, strict=True):
                    yield i, parameter, (argument,)
            for word in i.written:
                yield i, word, results.get(i.callee, ()) if i.callee else i.operands

    def _spread(self) -> None:
        flows, known = list(self._flows()), -1
        while known != len(self._tainted):
            known = len(self._tainted)
            for i, word, sources in flows:
                if i.op == "cread" or not self._tainted.isdisjoint(sources):
                    self._tainted.add(word)

    def _unreduced(self) -> set[Variable]:
        """The words that may lie outside 0..p - 1."""
        flows, known = list(self._flows()), -1
        # Parameters may be set by a caller that is not part of the code.
        words = {word for code, _ in self._code for word in code.procedure.parameters}
        while known != len(words):
            known = len(words)
            for i, word, sources in flows:
                reduced = i.op == "cread" or (i.op == "mod" and sources[1] == self._modulus)
                copied = i.op in ("mov", "claim") and sources[0] in self._tainted
                if not reduced and not (copied and sources[0] not in words):
                    words.add(word)
        return words

    def _objection(self, code: Code, i: Instruction) -> str | None:
        if self._modulus in i.written:
            return "it changes the modulus"
        if i.target in self.accumulators:
            return None
        tainted = [operand in self._tainted for operand in i.operands]
        if any(word.home != "frame" and word in self._tainted for word in i.written):
            return "a register's value goes into a shared word that is read or overwritten"
        if i.op in CELL_OPS:
            if any(tainted[: 2 if i.op == "cswap" else 1]):
                return "a register's value chooses a cell"
            residues = Interval(0, interval_of(i.operands[-1]).high - 1)
            return _overflow(i.target, residues) if i.op == "cread" else None
        if not any(tainted) or i.op == "output":
            return self._result_overflow(i)
        if i.callee:
            passed = zip(i.callee.parameters, i.operands, tainted, strict=True)
            misfits = (_overflow(to, interval_of(word)) for to, word, t in passed if t)
            return next(filter(None, misfits), self._result_overflow(i))
        if i.op == "ret":
            result = code.procedure.result
            fits = result is None or result.covers(interval_of(i.operands[0]))
            return None if fits else "a register's value may overflow the result"
        if i.op == "release" or (i.op, i.mode) == ("check", "eq"):
            # Two residues that agree on a basis agree everywhere, so the runs settle this test.
            if all(operand in self._residues for operand in i.operands):
                return None
            return "a register's value is tested"
        if i.op in ARITHMETIC:
            return self._arithmetic_objection(i, tainted)
        if i.array:
            return "a register's value indexes an array" + " or is stored in one" * (
                i.op == "store"
            )
        return f"a register's value {'is swapped' if i.op == 'swap' else 'steers control'}"

    def _result_overflow(self, i: Instruction) -> str | None:
        if i.callee and i.callee.result and i.target in self._tainted:
            return _overflow(i.target, i.callee.result)
        return None

    def _arithmetic_objection(self, i: Instruction, tainted: list[bool]) -> str | None:
        if i.op == "mul" and all(tainted):
            return "a register's value multiplies another"
        if i.op == "mod" and i.operands[1] != self._modulus:
            return "a register's value is reduced by something other than the modulus"
        if i.op not in _LINEAR or (i.op == "shl" and tainted[1]):
            return f"a register's value goes through `{i.op}`, which is not linear"
        return _overflow(i.target, result_of(i.op, i.operands))


def _place(i: Instruction) -> str:
    return f"{Path(i.line.file).name}, line {i.line.number}"


def _overflow(word: Variable | None, values: Interval) -> str | None:
    if word is None or word.values.covers(values):
        return None
    return f"a register's value may not fit in `{word.name}`"
