"""Constant tables: Python sequences that a routine indexes by a word."""

from collections.abc import Sequence

from attrs import frozen

from ..errors import DefinitionError
from ..rings import FieldElement
from ..words import Interval, Operand, Variable


@frozen
class Rows:
    """What is left of a table after some of its indices."""

    table: Variable
    shape: tuple[int, ...]
    start: Operand


def as_sequence(value: object) -> Sequence[object] | None:
    """Lists, tuples, ranges, bytes and numpy's arrays."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return value if isinstance(value, list | tuple | range | bytes) else None


def table_of(name: str, value: object, known: dict[object, Variable]) -> Rows:
    """Tables with the same entries are `known` as one."""
    entries = [value]
    shape: list[int] = []
    while entries and (first := as_sequence(entries[0])) is not None:
        rows = [as_sequence(row) for row in entries]
        if any(row is None or len(row) != len(first) for row in rows):
            raise DefinitionError(f"the rows of the table `{name}` must all have one length")
        entries, shape = [entry for row in rows for entry in row or ()], [*shape, len(first)]
    numbers = [int(e) for e in entries if isinstance(e, int | FieldElement)]
    if not numbers or len(numbers) < len(entries):
        raise DefinitionError(
            f"`{name}` is indexed by a word, so it must be a table of whole numbers, and not empty"
        )
    values = Interval(min(numbers), max(numbers))
    for field in {entry.field for entry in entries if isinstance(entry, FieldElement)}:
        values = values.joined(field.elements)
    table = Variable(name, values, "program", len(numbers), constants=tuple(numbers))
    return Rows(known.setdefault((table.constants, type(values), values), table), tuple(shape), 0)


def inverse_of(rows: Rows, known: dict[object, Variable]) -> Variable:
    """The table whose every row undoes that of `rows.table`."""
    table, length = rows.table, rows.shape[-1]
    entries: list[int] = []
    for start in range(0, table.words, length):
        row = table.constants[start : start + length]
        if missing := set(range(length)).difference(row):
            which = f"row {start // length} of " if table.words > length else ""
            raise DefinitionError(
                f"{which}`{table.name}` is no permutation of 0 to {length - 1}: it lacks"
                f" {min(missing)}, so it has no inverse"
            )
        entries += sorted(range(length), key=row.__getitem__)
    return table_of(f"inverse({table.name})", entries, known).table
