"""Lowers blocks and control flow."""

import ast
from collections.abc import Sequence
from functools import reduce

from attrs import evolve

from ..blocks.structure import (
    ALWAYS,
    NEVER,
    Block,
    Compare,
    Conjugate,
    For,
    If,
    Leave,
    Node,
    Using,
    While,
)
from ..errors import DefinitionError
from ..instructions import ControlOp, Instruction, OtherOp, WordOp, checking, failing
from ..rings import FieldElement
from ..words import Interval, Operand, Variable, interval_of
from . import intrinsics
from .expectations import expectations
from .expressions import is_number
from .routine import is_subroutine
from .scope import UNKNOWN, Postponed, Refusal, is_image, is_swap
from .storage import Register, Vector, interval
from .tables import Rows, as_sequence
from .updates import Updates, mentions


class Statements(Updates):
    def lower(self) -> None:
        """Fill in the procedure's body and result."""
        self.mutable = set()
        self._returned: list[Interval | None] = []
        self._enclosing: list[str] = []
        tree = self.definition.source.tree
        if tree.args.vararg or tree.args.kwarg:
            raise self.refuse("a routine takes no *arguments or **arguments")
        self.procedure.body = self._block(tree.body)
        results = [values for values in self._returned if values]
        if results and not self.procedure.result:
            self.procedure.result = reduce(Interval.joined, results)
        if self.procedure.result and None in self._returned:
            raise self.refuse(f"every `return` in {self.procedure.name} must give a value")

    def _block(self, statements: Sequence[ast.stmt], within: str = "") -> Block:
        outer, line = dict(self.names), self.line
        self._enclosing.append(within)
        try:
            with self.collecting() as nodes:
                self._sequence(statements)
        finally:
            self._enclosing.pop()
            self.names, self.line = outer, line
        return tuple(nodes)

    def _sequence(self, statements: Sequence[ast.stmt]) -> None:
        for k, statement in enumerate(statements):
            self.line = self.definition.source.line(statement)
            try:
                if self._defines(statement, statements[k + 1 :]):
                    return
                self._statement(statement)
            except Postponed:
                continue
            except Refusal:
                raise
            except DefinitionError as error:
                raise self.refuse(str(error)) from None
            last = self.nodes[-1] if self.nodes else None
            returns = isinstance(last, Instruction) and last.op is ControlOp.RET
            if returns or isinstance(last, Leave):
                return

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Pass() | ast.Expr(ast.Constant()) | ast.Global() | ast.Nonlocal():
                pass
            case ast.Expr(ast.Call() as call) if self._is(call.func, intrinsics.expect):
                self.procedure.expectations += expectations(self.definition, node, self.names)
            case ast.Expr(ast.Call() as call):
                self._call_statement(call)
            case ast.AugAssign():
                self.update(node)
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
                if not (is_swap(node) and self.swap(*targets)):
                    self._parallel(targets, values)
            case ast.Assign([target], ast.Subscript() as image) if is_image(
                node
            ) and self.is_register(target):
                self.permute(target, image)
            case ast.Assign([ast.Name() | ast.Attribute() | ast.Subscript() as target], value):
                self.check_overwritable(target)
                self.overwrite(target, self.held(self.word(value), [target]))
            case ast.If():
                self._if(node)
            case ast.For(target=ast.Name(id=name), orelse=[]):
                self._for(node, name)
            case ast.With():
                self._with(node.items, node.body)
            case ast.Assert(test, None):
                self._assert(test, f"the assertion `{ast.unparse(test)}` failed")
            case ast.Assert(test, ast.Constant(value=str(message))):
                self._assert(test, message)
            case ast.While() | ast.Return() | ast.Break() | ast.Continue() if self.reversible:
                word = type(node).__name__.lower()
                raise self.irreversible(f"`{word}` leaves no trace of its path; use `for` and `if`")
            case ast.While(test, body, []):
                condition = self.condition(test)
                self.nodes.append(While(condition, self._block(body, "loop"), self.line, node))
            case ast.Break() | ast.Continue():
                if [kind for kind in self._enclosing if kind][-1] != "loop":
                    raise self.refuse("this cannot leave a `with` block or a loop over constants")
                self.nodes.append(Leave(isinstance(node, ast.Break), self.line))
            case ast.Return(value):
                if "with" in self._enclosing:
                    raise self.refuse("`return` would skip the undoing at the end of `with`")
                words = [] if value is None else [self.word(value)]
                self._returned.append(interval_of(words[0]) if words else None)
                self.emit(ControlOp.RET, None, *words)
            case _:
                raise self.unsupported(node)

    def _defines(self, node: ast.stmt, rest: Sequence[ast.stmt]) -> bool:
        """Handle a statement that brings in new names. True if that took in `rest` as well."""
        match node:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                if name not in self._own_names() or value is None or is_image(node):
                    return False
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
                fresh = [isinstance(t, ast.Name) and t.id in self._own_names() for t in targets]
                if not all(fresh) or is_swap(node) or len(targets) != len(values):
                    return False
                singly = (ast.Assign([t], v) for t, v in zip(targets, values, strict=True))
                self._sequence([*(ast.copy_location(one, node) for one in singly), *rest])
                return True
            case _:
                return False

        self.names[name] = UNKNOWN
        line, outer = self.line, {k: v for k, v in self.names.items() if k != name}
        shadowed, self.names = self.names, outer
        try:
            with self.collecting() as setup:
                meaning, start = self._meaning(name, value)
        finally:
            self.names = shadowed
        self.names[name] = meaning
        if not self.reversible or not (setup or start is not None):
            self.nodes += setup
            if isinstance(meaning, Variable) and start is not None:
                self.assign(meaning, start)
            self._sequence(rest)
            return True
        with self.collecting() as body:
            self._sequence(rest)
        if isinstance(meaning, Variable) and start is not None:
            claim = Instruction(WordOp.CLAIM, line, meaning, (start,))
            release = Instruction(OtherOp.RELEASE, line, None, (meaning, start))
            self.nodes.append(Using(tuple(setup), (), (claim,), line))
            self.nodes += [*body, Using(tuple(setup), (), (release,), line)]
        else:
            word = meaning.name if isinstance(meaning, Vector) else meaning
            results = (word,) if isinstance(word, Variable) else ()
            self.nodes.append(Using(tuple(setup), results, tuple(body), line))
        return True

    def _own_names(self) -> set[str]:
        """The routine's local names that mean nothing yet."""
        code = self.definition.python.__code__
        return {*code.co_varnames, *code.co_cellvars} - self.names.keys()

    def _meaning(self, name: str, node: ast.expr) -> tuple[object, Operand | None]:
        """What `name = node` makes `name` mean and, for a changeable word, where it starts."""
        if isinstance(node, ast.Call) and self._is(node.func, intrinsics.variable):
            parts = [*node.args, *(keyword.value for keyword in node.keywords)]
            if not 1 <= len(parts) <= 2:
                raise self.refuse("write `name = variable(values)` or `variable(values, start)`")
            self.mutable.add(word := Variable(name, interval(self.static(parts[0]), f"`{name}`")))
            return word, self.word(parts[1]) if parts[1:] else 0
        value = self.value(node)
        if isinstance(value, Vector):
            return Vector(value.family, self._named(name, value.name)), None
        if isinstance(value, Rows):
            raise self.refuse("a row of a table has no name of its own: give all its indices")
        if isinstance(value, FieldElement):
            return value, None
        if is_number(value) or (isinstance(node, ast.Call) and value is None):
            named = self._named(name, self.read(value, node))
            if isinstance(value, Register):
                self.copies[named] = ast.unparse(node)
            return named, None
        return value, None

    def _named(self, name: str, word: Operand) -> Operand:
        if isinstance(word, int):
            return word
        self.assign(named := Variable(name, word.values), word)
        return named

    def _is(self, node: ast.expr, meaning: object) -> bool:
        if not isinstance(node, ast.Name | ast.Attribute):
            return False
        if isinstance(node, ast.Attribute) and node.attr == "bit_length":
            return False
        return self.value(node) is meaning

    def _parallel(self, targets: list[ast.expr], values: list[ast.expr]) -> None:
        for target in targets:
            self.check_overwritable(target)
        words = [self.copy(self.word(value)) for value in values]
        for target, word in zip(targets, words, strict=True):
            self.overwrite(target, word)

    def _call_statement(self, node: ast.Call) -> None:
        if self._is(node.func, intrinsics.output) and len(node.args) == 1:
            if self.procedure.kind != "driver":
                raise self.refuse("only a @driver can write the output tape")
            self.emit(OtherOp.OUTPUT, None, self.word(node.args[0]))
        elif is_subroutine(self.value(node.func)):
            setup, call = self._subroutine_call(node)
            self.nodes.append(Using(setup, call.operands, (call,), self.line))
        elif self.reversible:
            self.value(node)
            raise self.refuse("the value of this call is not used")
        else:
            self.value(node)

    def _subroutine_call(self, node: ast.expr) -> tuple[Block, Instruction]:
        routine = self.value(node.func) if isinstance(node, ast.Call) else None
        if not (isinstance(node, ast.Call) and is_subroutine(routine)):
            raise self.refuse("`with` takes a call of a subroutine, and undoes it afterwards")
        with self.collecting() as nodes:
            self.call_routine(routine, node)
        *setup, call = nodes
        assert isinstance(call, Instruction)
        return tuple(setup), call

    def _with(self, items: Sequence[ast.withitem], body: list[ast.stmt]) -> None:
        if not items:
            self.nodes += self._block(body, "with")
            return
        if items[0].optional_vars:
            raise self.refuse("`with` gives no value to name with `as`")
        with self.collecting() as inside:
            self._with(items[1:], body)
        setup, call = self._subroutine_call(items[0].context_expr)
        if not self.reversible:
            with self.collecting() as copies:
                call = evolve(call, operands=tuple(map(self.copy, call.operands)))
            setup += tuple(copies)
        conjugate = Conjugate((call,), tuple(inside), self.line)
        self.nodes.append(Using(setup, call.operands, (conjugate,), self.line))

    def _if(self, node: ast.If) -> None:
        test, after, checked = node.test, None, True
        try:
            if isinstance(test, ast.Call) and self._is(test.func, intrinsics.branch):
                named = {keyword.arg: keyword.value for keyword in test.keywords}
                guards = [*test.args, *(named[key] for key in ("before", "after") if key in named)]
                if len(guards) != 2:
                    raise self.refuse("write `if branch(before, after):`")
                checked = bool(self.static(named.get("checked", ast.Constant(True))))
                test, after = guards[0], self.condition(guards[1])
            condition = self.condition(test)
        except Postponed:
            # Either arm may be one that constants rule out, so neither can be judged yet.
            self._check_guard(node)
            raise
        if after is None and (condition is ALWAYS or condition is NEVER):
            self.nodes += self._block(node.body if condition is ALWAYS else node.orelse)
            return
        if after is None:
            self._check_guard(node)
        then, otherwise = self._block(node.body), self._block(node.orelse)
        self.nodes.append(If(condition, then, otherwise, self.line, after, checked, node))

    def _check_guard(self, node: ast.If) -> None:
        """Refuse what the text alone shows; for registers, the rest can show only at run time."""
        if not self.reversible or ast.unparse(node.test).count("branch("):
            return
        for part in (part for arm in node.body + node.orelse for part in ast.walk(arm)):
            if isinstance(part, ast.AugAssign | ast.Assign):
                target = part.target if isinstance(part, ast.AugAssign) else part.targets[0]
                places = target.elts if isinstance(target, ast.Tuple) else [target]
                if clash := mentions(node.test).intersection(map(ast.unparse, places)):
                    raise self.irreversible(
                        f"the guard reads `{min(clash)}`, which its body changes, so the inverse"
                        " cannot tell which way it went (branch(before, after) can say how to tell)"
                    )

    def _assert(self, test: ast.expr, message: str) -> None:
        condition = self.condition(test)
        if isinstance(condition, Compare):
            check = checking(self.line, condition.test, condition.left, condition.right, message)
            self.nodes.append(Using(condition.setup, (), (check,), self.line))
        elif condition is not ALWAYS:
            self.nodes.append(If(condition, (), (failing(self.line, message),), self.line))

    def _for(self, node: ast.For, name: str) -> None:
        if name in self.names:
            raise self.refuse(f"`{name}` is already in use; give the loop counter its own name")
        source, backward = node.iter, False
        while isinstance(source, ast.Call) and self._is(source.func, reversed) and source.args:
            source, backward = source.args[0], not backward
        if not (isinstance(source, ast.Call) and self._is(source.func, range)):
            if (items := as_sequence(self.static(source))) is None:
                raise self.refuse(
                    "a `for` loop runs over range(…), or a tuple or list of constants"
                )
            if not isinstance(items, range):
                for item in reversed(items) if backward else items:
                    self.nodes += self._pass(name, item, node.body, "constants")
                return
            ends: list[ast.expr] = [ast.Constant(n) for n in (items.start, items.stop, items.step)]
            source = ast.Call(source, ends, [])
        step = self.static(source.args[2]) if len(source.args) == 3 else 1
        if not 1 <= len(source.args) <= 3 or not isinstance(step, int) or step == 0:
            raise self.refuse("write range(stop), range(start, stop) or range(start, stop, step)")
        with self.collecting() as setup:
            first, stop = [0, *self.words(source.args[:2])][-2:]
            last = end = self.compute(WordOp.SUB, stop, 1 if step > 0 else -1)
            if abs(step) > 1:
                strides = self.compute(WordOp.DIV, self.compute(WordOp.SUB, end, first), step)
                last = self.compute(WordOp.ADD, first, self.compute(WordOp.MUL, strides, step))
                last = last if self.reversible else self.copy(last)
            least, most = (first, end) if step > 0 else (end, first)
            if backward:
                first, last, step = last, first if self.reversible else self.copy(first), -step
        values = Interval(interval_of(least).low, interval_of(most).high)
        loop: tuple[Node, ...] = ()
        if values.low <= values.high:
            counter = Variable(name, values)
            body = self._pass(name, counter, node.body, "loop")
            loop = (For(counter, first, last, step, body, self.line, node),)
        self.nodes.append(Using(tuple(setup), (first, last), loop, self.line))

    def _pass(self, name: str, meaning: object, body: list[ast.stmt], within: str) -> Block:
        self.names[name] = meaning
        try:
            return self._block(body, within)
        finally:
            del self.names[name]
