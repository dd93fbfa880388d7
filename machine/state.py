"""The state of a run. Every engine takes it and leaves it in this one form."""

from array import array
from collections.abc import Mapping

from attrs import define, evolve, field, frozen

from .errors import OverBudget
from .program import Program
from .tapes import random_word
from .words import Variable

DEEPEST_STACK = 1000
LONGEST_OUTPUT = 1 << 20


@frozen
class Limits:
    """The most steps, work bits and catalytic bits that a `Machine` may use. None is no limit."""

    steps: int | None = None
    work_bits: int | None = None
    catalytic_bits: int | None = None


@frozen
class Setup:
    """What stays fixed during a run."""

    program: Program
    inputs: Mapping[Variable, "array[int]"]
    seed: int
    limits: Limits
    watch: int | None = None  # a catalytic bit whose changes are counted
    random_string: str | None = None  # all the bits that may be drawn, in place of the seed's

    def draw(self, drawn: int, width: int) -> int:
        """The next `width` random bits, when `drawn` have been used."""
        if self.random_string is None:
            return random_word(self.seed, drawn, width)
        if drawn + width > len(self.random_string):
            raise OverBudget(f"the random string has only {len(self.random_string):,} bits")
        return int(self.random_string[drawn : drawn + width], 2)


@define
class Frame:
    pc: int  # the next instruction, or for a waiting frame its call
    values: dict[Variable, int]
    base: int  # the work bits below this frame
    entered: int  # the step count on entry; kept for observers, and no instruction reads it


@define
class State:
    frames: list[Frame]
    shared: dict[Variable, int]
    arrays: dict[Variable, "array[int]"]
    tape: bytearray
    executed: list[int]  # how often each instruction has run
    highest: list[int]  # for each code, the most work bits in use while it ran
    output: list[int] = field(factory=list)
    steps: int = 0
    span: int = 0  # one past the last catalytic bit touched
    random_bits: int = 0
    watched_changes: int = 0
    # How the state was reached. These are no meters, and may differ from run to run.
    passed_calls: int = field(default=0, eq=False)
    passed_steps: int = field(default=0, eq=False)

    def copy(self) -> "State":
        return evolve(
            self,
            frames=[evolve(frame, values=dict(frame.values)) for frame in self.frames],
            shared=dict(self.shared),
            arrays={variable: words[:] for variable, words in self.arrays.items()},
            tape=self.tape[:],
            executed=self.executed[:],
            highest=self.highest[:],
            output=self.output[:],
        )

    def forget_dead(self, program: Program) -> None:
        """Erase the words that the work meter has stopped counting."""
        for frame in self.frames:
            running = frame is self.frames[-1]
            live = program.live[frame.pc] if running else program.kept(frame.pc)
            frame.values = {variable: frame.values[variable] for variable in live}


def initial_state(program: Program, tape: bytes) -> State:
    return State(
        frames=[Frame(0, {}, program.fixed_bits, 0)],
        shared={v: v.initial for v in program.shared if v.length is None},
        arrays={
            v: array("q", [v.initial]) * v.words for v in program.shared if v.length is not None
        },
        tape=bytearray(tape),
        executed=[0] * len(program.instructions),
        highest=[program.fixed_bits + program.codes[0].frame_bits] + [0] * (len(program.codes) - 1),
    )
