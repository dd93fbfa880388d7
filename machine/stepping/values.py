"""What a stepper shows. All of it is read off the machine's state."""

from attrs import frozen

from ..instructions import Line
from ..rings import ring_of


@frozen
class Stop:
    """Why a move ended: moved, breakpoint, write, start, halted, fault or interrupted."""

    reason: str
    text: str = ""


@frozen
class Word:
    """A named word, or an array of words of one width."""

    name: str
    value: int | tuple[int, ...]
    width: int

    @property
    def bits(self) -> int:
        return self.width * (len(self.value) if isinstance(self.value, tuple) else 1)


@frozen
class Call:
    """One frame of the call stack."""

    routine: str
    backward: bool
    arguments: dict[str, int | str]  # as passed; a register or vector by its name
    words: tuple[Word, ...]  # what the frame holds now
    bits: int  # what the work meter counts for it
    line: Line
    pc: int
    entered: int  # the step at which it began

    def __str__(self) -> str:
        name = f"inverse({self.routine})" if self.backward else self.routine
        return f"{name}({', '.join(f'{k}={v}' for k, v in self.arguments.items())})"


@frozen
class RegisterValue:
    """A register: what the borrowed tape gave it, τ, plus what has been added so far."""

    name: str
    value: int
    tau: int
    modulus: int
    cell: int

    @property
    def added(self) -> int:
        return ring_of(self.modulus).minus(self.value, self.tau)

    def __str__(self) -> str:
        return f"τ + {self.added} = {self.value} (τ = {self.tau}, {ring_of(self.modulus)})"


@frozen
class Access:
    """What the next instruction puts on the address tape."""

    tape: str
    address: int
    width: int


@frozen
class Tapes:
    input: tuple[Word, ...]
    output: tuple[int, ...]
    work: tuple[Word, ...]  # the shared words; the frames are in the stack
    work_bits: int  # in use now
    catalytic: bytes
    initial: bytes
    catalytic_bits: int  # the tape's length
    address: tuple[Access, ...]

    @property
    def difference(self) -> int:
        """Bit k is set where bit k of the catalytic tape differs from its start."""
        return int.from_bytes(self.catalytic, "little") ^ int.from_bytes(self.initial, "little")

    @property
    def dirty_bits(self) -> int:
        return self.difference.bit_count()
