"""What the terminal debugger shows, as lines of plain text."""

from collections.abc import Iterable, Iterator, Sequence

from ..machine.disassembler import describe
from ..machine.stepping import Call, RegisterValue, Stepper, Word
from ..machine.stepping.expressions import Value
from ..machine.stepping.stepper import inside
from ..text import shown, table

MOST_ITEMS = 64
MOST_ROWS = 16
ROW_BITS = 64


def place(stepper: Stepper, call: Call) -> str:
    direction = ", running backwards" * call.backward
    return f"{call} at {inside(stepper)[0].places.where(call.line)}{direction}"


def position(stepper: Stepper, level: int = -1, instruction: bool = False) -> Iterator[str]:
    if stepper.halted:
        yield f"step {stepper.steps:,}: the end of the run"
        return
    call = stepper.stack[level]
    yield f"step {stepper.steps:,}: {place(stepper, call)}"
    yield f"-> {call.line.text.strip()}"
    if instruction:
        yield f"   {call.pc}  {describe(stepper.program.instructions[call.pc])}"


def stack(stepper: Stepper, level: int) -> Iterator[str]:
    for k, call in enumerate(stepper.stack):
        yield f"{'>' if k == level else ' '} {k:>2} {place(stepper, call)}  [{call.bits} bits]"
        yield f"       {call.line.text.strip()}"


def source(stepper: Stepper, call: Call) -> Iterator[str]:
    for line in stepper.program.code_at[call.pc].procedure.source:
        yield f"{line.number:>4} {'->' if line == call.line else '  '} {line.text}"


def instructions(stepper: Stepper, call: Call) -> Iterator[str]:
    code = stepper.program.code_at[call.pc]
    for pc in range(max(code.entry, call.pc - 8), min(code.end, call.pc + 9)):
        instruction = stepper.program.instructions[pc]
        mark = "->" if pc == call.pc else "  "
        yield f"{pc:>5} {mark} {describe(instruction):<48}  line {instruction.line.number}"


def items(values: Sequence[int]) -> str:
    more = f", … {len(values) - MOST_ITEMS:,} more" if values[MOST_ITEMS:] else ""
    return f"[{', '.join(map(str, values[:MOST_ITEMS]))}{more}]"


def words(found: Iterable[Word]) -> Iterator[str]:
    for word in found:
        if isinstance(word.value, tuple):
            yield f"  {word.name} = {items(word.value)}  ({len(word.value)} × {bits(word.width)})"
        else:
            yield f"  {word.name} = {word.value}  ({bits(word.width)})"


def bits(number: int) -> str:
    return f"{number:,} bit{'s' * (number != 1)}"


def value(found: Value) -> Iterator[str]:
    if isinstance(found, RegisterValue):
        yield f"{found.name} = {found}"
    elif not isinstance(found, tuple):
        yield str(found)
    elif found and isinstance(found[0], RegisterValue):
        yield from (row for register in found for row in value(register))
    else:
        yield items([item for item in found if isinstance(item, int)])


def registers(found: Sequence[RegisterValue], everything: bool) -> Iterator[str]:
    if not found:
        yield "no register is prepared at this step"
        return
    listed = [r for r in found if everything or r.added or len(found) <= MOST_ROWS]
    if listed:
        rows = ((r.name, f"τ + {r.added}", r.value, r.tau, r.cell) for r in listed)
        yield from table(("register", "holds", "value", "τ", "cell"), rows).split("\n")
    rest = f"; {len(found) - len(listed):,} hold τ + 0 (`registers all` lists them)"
    yield f"{len(found):,} registers mod {found[0].modulus}{rest * (len(listed) < len(found))}"


def tapes(stepper: Stepper) -> Iterator[str]:
    now, meters = stepper.tapes, stepper.meters
    yield f"input tape: {bits(meters.input_bits)}, read-only"
    yield from words(now.input)
    yield f"output tape: {items(now.output)}"
    yield f"work tape: {bits(now.work_bits)} in use, {meters.work_bits:,} at the peak"
    yield from words(now.work)
    for call in stepper.stack:
        held = ", ".join(f"{word.name}:{word.width} = {word.value}" for word in call.words)
        yield f"  frame of {call.routine}  ({bits(call.bits)})  {held}".rstrip()
    going = [f"bit {a.address:,} of the {a.tape} tape, {bits(a.width)} wide" for a in now.address]
    yield f"address tape: {bits(meters.address_bits)}, {' and '.join(going) or 'idle'}"
    yield f"catalytic tape: {bits(now.catalytic_bits)}, {now.dirty_bits:,} differ from the start"
    yield from _tape_rows(now.catalytic, now.initial, now.catalytic_bits)


def _tape_rows(tape: bytes, initial: bytes, length: int) -> Iterator[str]:
    """A short tape whole, and of a long one the rows that differ, with ^ under changed bits."""
    size = ROW_BITS // 8
    starts = range(0, len(tape), size)
    changed = [k for k in starts if tape[k : k + size] != initial[k : k + size]]
    listed = starts if len(starts) <= 4 else changed[:MOST_ROWS] or starts[:2]
    for k in listed:
        now, then = (int.from_bytes(t[k : k + size], "little") for t in (tape, initial))
        row = range(min(ROW_BITS, length - 8 * k))
        yield f"  {8 * k:>8}  " + "".join(str(now >> j & 1) + " " * (j % 8 == 7) for j in row)
        if now != then:
            yield " " * 12 + "".join(" ^"[(now ^ then) >> j & 1] + " " * (j % 8 == 7) for j in row)
    if len(listed) < len(starts):
        differing = max(0, len(changed) - MOST_ROWS)
        yield f"  … {len(starts) - len(listed):,} more rows, of which {differing:,} differ"


def meters(stepper: Stepper) -> Iterator[str]:
    m, now = stepper.meters, stepper.tapes
    yield f"steps           {m.steps:,} ({m.bit_cost:,} bit operations)"
    yield f"work tape       {bits(now.work_bits)} in use, {m.work_bits:,} at the peak"
    yield f"catalytic tape  {bits(m.catalytic_bits)} borrowed, {now.dirty_bits:,} differ"
    yield f"address tape    {bits(m.address_bits)}, {m.jumps:,} jumps"
    yield f"output tape     {bits(m.output_bits)}"
    yield f"random bits     {m.random_bits:,}"


def answer(found: object) -> str:
    return f"answer: {shown(found)}"
