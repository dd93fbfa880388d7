"""Lays out one direction of a procedure as flat instructions with jumps."""

from attrs import evolve

from ..blocks.effects import disturbed
from ..blocks.inversion import invert
from ..blocks.structure import (
    Block,
    Compare,
    Condition,
    Conjugate,
    For,
    If,
    Leave,
    Node,
    Procedure,
    Using,
    While,
)
from ..instructions import Comparison, ControlOp, Instruction, Line, WordOp, checking, failing
from ..program import Construct
from ..words import Operand, Variable, interval_of

Label = list[int]  # the jumps that wait for it


def flatten(
    procedure: Procedure, backward: bool, start: int
) -> tuple[list[Instruction], list[Construct]]:
    """The instructions, numbered from `start`. Calls do not know their targets yet."""
    flat = _Flat(procedure.kind == "subroutine", start)
    flat.block(invert(procedure.body) if backward else procedure.body)
    last = procedure.body[-1] if procedure.body else None
    if not (isinstance(last, Instruction) and last.op is ControlOp.RET):
        if procedure.result:
            reason = f"{procedure.name} ended without returning a value"
            flat.out.append(failing(procedure.source[-1], reason))
        result = (procedure.result.low,) if procedure.result else ()
        flat.out.append(Instruction(ControlOp.RET, procedure.header, None, result, glue=True))
    return flat.out, flat.constructs


class _Flat:
    def __init__(self, reversible: bool, start: int) -> None:
        self.out: list[Instruction] = []
        self.constructs: list[Construct] = []
        self._reversible = reversible
        self._start = start
        self._loops: list[tuple[Label, Label]] = []

    def block(self, block: Block) -> None:
        for node in block:
            self._node(node)

    @property
    def _here(self) -> int:
        return self._start + len(self.out)

    def _jump(self, label: Label, line: Line, glue: bool = True) -> None:
        label.append(len(self.out))
        self.out.append(Instruction(ControlOp.JUMP, line, glue=glue))

    def _branch(self, label: Label, line: Line, test: Comparison, *sides: Operand) -> None:
        label.append(len(self.out))
        self.out.append(Instruction(ControlOp.BRANCH, line, None, sides, test=test))

    def _place(self, label: Label) -> None:
        for index in label:
            self.out[index] = evolve(self.out[index], to=self._here)

    def _node(self, node: Node) -> None:
        match node:
            case Instruction():
                self.out.append(node)
            case Using():
                self._using(node)
            case Conjugate():
                self._conjugate(node)
            case If():
                self._if(node)
            case For():
                self._for(node)
            case While():
                self._while(node)
            case Leave():
                again, end = self._loops[-1]
                self._jump(end if node.breaks else again, node.line, glue=False)

    def _using(self, node: Using) -> None:
        self.block(node.setup)
        if not (self._reversible and node.setup and disturbed(node)):
            self.block(node.body)
            return
        # The body may write the cells that the set-up read. Compute the values again and compare.
        results = [result for result in node.results if isinstance(result, Variable)]
        copies = [evolve(result, name=f"old {result.name}", home="frame") for result in results]
        for copy, result in zip(copies, results, strict=True):
            self.out.append(Instruction(WordOp.MOV, node.line, copy, (result,)))
        self.block(node.body + node.setup)
        message = "aliasing: a value read from the catalytic tape was changed while it was in use"
        for copy, result in zip(copies, results, strict=True):
            self.out.append(checking(node.line, Comparison.EQ, copy, result, message))

    def _conjugate(self, node: Conjugate) -> None:
        (call,) = node.setup
        assert isinstance(call, Instruction) and call.callee
        # The undoing needs the arguments as they were, even those that the call itself changes.
        copies: dict[Operand, Variable] = {
            word: evolve(word, name=f"old {word.name}", home="frame")
            for word in call.read
            if word in call.callee.effects.changes
        }
        for word, copy in copies.items():
            self.out.append(Instruction(WordOp.MOV, node.line, copy, (word,)))
        call = evolve(call, operands=tuple(copies.get(word, word) for word in call.operands))
        self.block((call, *node.body, *invert((call,))))

    def _if(self, node: If) -> None:
        after = node.after if node.checked else None
        if node.after is None and self._reversible and disturbed(node):
            after = node.condition
        otherwise: Label = []
        end: Label = []
        start = self._here
        self._jump_when(False, node.condition, otherwise, node.line)
        body = self._here
        self.block(node.then)
        self._confirm(after, True, node.line)
        if node.otherwise or after:
            self._jump(end, node.line)
        self._place(otherwise)
        self.constructs.append(Construct(node, start, body, self._here))
        self.block(node.otherwise)
        self._confirm(after, False, node.line)
        self._place(end)

    def _confirm(self, condition: Condition | None, expected: bool, line: Line) -> None:
        if condition:
            fine: Label = []
            self._jump_when(expected, condition, fine, line)
            reason = "the guard no longer tells which way it went, so there is no inverse"
            self.out.append(failing(line, reason))
            self._place(fine)

    def _jump_when(self, outcome: bool, condition: Condition, label: Label, line: Line) -> None:
        if isinstance(condition, Compare):
            self.block(condition.setup)
            test = condition.test if outcome else condition.test.opposite
            self._branch(label, condition.line, test, condition.left, condition.right)
        elif outcome != condition.needs_all:
            for part in condition.parts:
                self._jump_when(outcome, part, label, line)
        elif not condition.parts:
            self._jump(label, line)
        else:
            settled: Label = []
            for part in condition.parts[:-1]:
                self._jump_when(not outcome, part, settled, line)
            self._jump_when(outcome, condition.parts[-1], label, line)
            self._place(settled)

    def _loop_body(self, body: Block, end: Label) -> None:
        again: Label = []
        self._loops.append((again, end))
        self.block(body)
        self._loops.pop()
        self._place(again)

    def _for(self, node: For) -> None:
        end: Label = []
        start = self._here
        least, most = (node.first, node.last) if node.step > 0 else (node.last, node.first)
        if interval_of(least).high > interval_of(most).low:
            self._branch(end, node.line, Comparison.GT, least, most)
        self.out.append(Instruction(WordOp.MOV, node.line, node.counter, (node.first,)))
        top = self._here
        self._loop_body(node.body, end)
        operands = (node.counter, node.last, node.step)
        turn = Instruction(ControlOp.NEXT, node.line, node.counter, operands, test=Comparison.NE)
        self.out.append(evolve(turn, to=top))
        self.constructs.append(Construct(node, start, top, self._here))
        self._place(end)

    def _while(self, node: While) -> None:
        end: Label = []
        top = self._here
        self._jump_when(False, node.condition, end, node.line)
        body = self._here
        self._loop_body(node.body, end)
        self.out.append(Instruction(ControlOp.JUMP, node.line, to=top, glue=True))
        self.constructs.append(Construct(node, top, body, self._here))
        self._place(end)
