"""What the terminal debugger shows, as lines of plain text."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..machine.assembly.disassembler import describe
from ..machine.rings import ring_of
from ..machine.stepping import Call, Form, RegisterValue, Stepper, Word
from ..machine.stepping.expressions import Value
from ..machine.stepping.stepper import inside
from ..machine.stepping.symbols import TOO_MANY
from ..text import shown, table

MOST_ITEMS = 64
MOST_ROWS = 16
ROW_BITS = 48  # so that a row fits in 80 columns


def place(stepper: Stepper, call: Call) -> str:
    direction = ", running backwards" if call.backward else ""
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
    return f"{number:,} bit{'s' if number != 1 else ''}"


def value(found: Value) -> Iterator[str]:
    if isinstance(found, RegisterValue):
        yield f"{found.name} = {found}"
    elif not isinstance(found, tuple):
        yield str(found)
    elif found and isinstance(found[0], RegisterValue):
        yield from (row for register in found for row in value(register))
    else:
        yield items([item for item in found if isinstance(item, int)])


def registers(stepper: Stepper, earlier: Mapping[str, Form], everything: bool) -> Iterator[str]:
    """The forms, with what has changed since `earlier`. Numbers stand beside or below them."""
    if not (found := stepper.registers):
        yield "no register is prepared at this step"
        return
    forms, by_name = stepper.symbols, {r.name: r for r in found}
    rows, rest = [], 0
    for name, form in forms.items():
        news = form.since(earlier.get(name, form))
        r = by_name.get(name)
        if everything or news or not r or len(forms) <= MOST_ROWS or r.added or len(form.terms) > 1:
            beside = (r.value, r.tau, r.cell) if r else ("", "", "")
            rows.append((name, form, *beside, form.note or news))
        else:
            rest += 1
    if rows:
        single = any(row[0] in by_name for row in rows)
        header = ("register", "holds", *(("value", "τ", "cell") if single else ("",) * 3), "")
        yield from table(header, rows).split("\n")
    if any(name not in by_name for name in forms):
        yield "each W is a matrix, and eₖ is the vector with a 1 in place k"
    if not forms:
        yield TOO_MANY
    others = [r for r in found if r.name not in forms]
    if listed := [r for r in others if everything or (r.added and not forms)]:
        numbers = ((r.name, f"τ + {r.added}", r.value, r.tau, r.cell) for r in listed)
        yield from table(("register", "holds", "value", "τ", "cell"), numbers).split("\n")
    more = "; `registers all` lists every one" if rest or len(listed) < len(others) else ""
    yield f"{len(found):,} registers {ring_of(found[0].modulus)}{more}"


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
        yield f"  {8 * k:>8}  " + _in_bytes(now, row, zero="0", one="1")
        if now != then:
            yield " " * 12 + _in_bytes(now ^ then, row, zero=" ", one="^")
    if len(listed) < len(starts):
        differing = max(0, len(changed) - MOST_ROWS)
        yield f"  … {len(starts) - len(listed):,} more rows, of which {differing:,} differ"


def _in_bytes(number: int, places: range, zero: str, one: str) -> str:
    return "".join((one if number >> j & 1 else zero) + (" " if j % 8 == 7 else "") for j in places)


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
