"""The catalytic and input tapes, and the supply of random bits.

Bit k of the catalytic tape is bit k % 8 of byte k // 8, and a field's lowest bit comes first.
"""

import operator
import os
import random
from array import array
from collections.abc import Iterable, Mapping
from typing import Any

from .errors import InputError
from .program import Program
from .words import Variable

TapeSource = str | bytes | bytearray | os.PathLike[str]
Inputs = Mapping[str, int | Iterable[int]]

# SplitMix64's published constants (Steele, Lea and Flood, 2014).
MIX_STEP, MIX_FIRST, MIX_SECOND = 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB
_WORD = 2**64


def random_word(seed: int, drawn: int, width: int) -> int:
    """The next `width` random bits, when `drawn` have been used. No generator state is hidden."""
    z = (seed + (drawn + 1) * MIX_STEP) % _WORD
    z = (z ^ z >> 30) * MIX_FIRST % _WORD
    z = (z ^ z >> 27) * MIX_SECOND % _WORD
    return (z ^ z >> 31) >> 64 - width


def read_bits(tape: bytes | bytearray, address: int, width: int) -> int:
    chunk = int.from_bytes(tape[address >> 3 : address + width + 7 >> 3], "little")
    return chunk >> (address & 7) & (1 << width) - 1


def flip_bits(tape: bytearray, address: int, mask: int) -> None:
    first, end = address >> 3, address + mask.bit_length() + 7 >> 3
    chunk = int.from_bytes(tape[first:end], "little") ^ mask << (address & 7)
    tape[first:end] = chunk.to_bytes(end - first, "little")


def differing_bits(a: bytes | bytearray, b: bytes | bytearray) -> tuple[int, ...]:
    pairs = enumerate(zip(a, b, strict=True)) if a != b else ()
    return tuple(8 * k + j for k, (x, y) in pairs if x != y for j in range(8) if (x ^ y) >> j & 1)


def _mixed(size: int, generator: random.Random) -> bytes:
    """Random stretches between stretches of nearly all ones, where few cells hold a residue."""
    tape = bytearray()
    full = generator.random() < 0.5
    while len(tape) < size:
        length = generator.randint(size // 8, size // 2) + 1
        stretch = bytearray(b"\xff" * length if full else generator.randbytes(length))
        for _ in range(generator.randint(0, length // 24 + 1)):
            stretch[generator.randrange(length)] &= generator.getrandbits(8)
        tape += stretch
        full = not full
    return bytes(tape[:size])


def catalytic_tape(source: TapeSource, length: int, seed: int) -> bytes:
    """The first `length` bits of `source`: random, zeros, ones, mixed, a file, or bytes."""
    size = (length + 7) // 8
    if source == "random":
        data = random.Random(f"tape {seed}").randbytes(size)
    elif source == "mixed":
        data = _mixed(size, random.Random(f"tape {seed}"))
    elif source in ("zeros", "ones"):
        data = (b"\xff" if source == "ones" else b"\0") * size
    elif isinstance(source, bytes | bytearray):
        data = bytes(source[:size])
    elif isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                data = file.read(size)
        except (OSError, ValueError) as error:
            raise InputError(
                f"the tape must be random, zeros, ones, mixed or a readable file, and"
                f" {str(source)!r} is not: {getattr(error, 'strerror', None) or error}"
            ) from None
    else:
        raise InputError(f"the tape must be a name, a file or bytes, not {source!r}")
    if len(data) < size:
        name = "given" if isinstance(source, bytes | bytearray) else f"file {str(source)!r}"
        raise InputError(
            f"the tape {name} is too short: it has {len(data):,} bytes, and this run borrows"
            f" {length:,} bits ({size:,} bytes)"
        )
    return read_bits(data, 0, length).to_bytes(size, "little")


def input_tape(program: Program, inputs: Inputs) -> dict[Variable, "array[int]"]:
    """The value of each input word that the program reads, checked against its declaration."""
    tape = {}
    for variable in program.inputs:
        name, values = variable.name, variable.values
        if name not in inputs:
            raise InputError(f"the program reads the input `{name}`, which was not given")
        given: Any = inputs[name]
        try:
            words = list(map(operator.index, [given] if variable.length is None else given))
        except TypeError:
            wanted = "a whole number" if variable.length is None else "a list of whole numbers"
            raise InputError(f"the input `{name}` must be {wanted}") from None
        if len(words) != variable.words:
            raise InputError(f"the input `{name}` needs {variable.words} words, not {len(words)}")
        for word in words:
            if not values.low <= word <= values.high:
                raise InputError(f"the input `{name}` holds {word}, outside its range {values}")
        tape[variable] = array("q", words)
    return tape


def as_given(tape: Mapping[Variable, "array[int]"]) -> dict[str, Any]:
    """An input tape's words, by name."""
    return {v.name: words[0] if v.length is None else list(words) for v, words in tape.items()}
