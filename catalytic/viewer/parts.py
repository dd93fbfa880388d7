"""A story is a tree of parts. A closed part is one screen, and an open one shows its own parts."""

from collections.abc import Iterator

from attrs import asdict, define, field

from .drawings.drawing import Json

FEWEST_SCREENS, ENOUGH_SCREENS, MOST_SCREENS = 12, 18, 25
# How reluctantly a part is opened unasked. Beyond a short loop, it is only for the fewest screens.
A_CALL, A_CALL_ON_NOISE, A_SHORT_LOOP, A_LOOP, A_SENTENCE, AN_INVERSE = 1, 2, 3, 4, 6, 12


@define(eq=False)
class Part:
    kind: str  # start, enter, call, statement, update, output, return, more or end
    since: int  # the moment before it
    at: int  # the moment that its screen shows
    pc: int = -1
    text: str = ""
    parts: list["Part"] = field(factory=list)
    open: bool = False
    backward: bool = False
    routine: str = ""
    steps: int = 0
    effect: str = ""
    reluctance: int = 0  # 0 if it has nothing more to show


def walked(parts: list[Part], closed_too: bool = False) -> Iterator[tuple[Part, Part | None]]:
    """Each part that can be seen, with its parent. Calls nest too deeply for a recursion."""
    waiting: list[tuple[Part, Part | None]] = [(part, None) for part in reversed(parts)]
    while waiting:
        part, parent = waiting.pop()
        yield part, parent
        if part.open or closed_too:
            waiting += ((own, part) for own in reversed(part.parts))


def screens(parts: list[Part]) -> list[Part]:
    return [part for part, _ in walked(parts) if not part.open]


def lengthen(parts: list[Part]) -> None:
    """Opens more of a short story: the longest calls first, and then the shortest loops."""

    def rank(part: Part) -> tuple[int, int]:
        again = A_LOOP if part.routine and part.routine in opened else 0
        return part.reluctance + again, -part.steps if part.routine else part.steps

    while len(shown := screens(parts)) < ENOUGH_SCREENS:
        opened = {part.routine for part, _ in walked(parts) if part.open}
        room = MOST_SCREENS + 1 - len(shown)
        fitting = (part for part in shown if part.reluctance and len(screens(part.parts)) <= room)
        best = min(fitting, key=rank, default=None)
        if not best or (len(shown) >= FEWEST_SCREENS and rank(best)[0] > A_SHORT_LOOP):
            return
        best.open = True


def flat(parts: list[Part]) -> list[Json]:
    numbers: dict[Part | None, int] = {}
    rows = []
    for number, (part, parent) in enumerate(walked(parts, closed_too=True)):
        numbers[part] = number
        row = asdict(part, filter=lambda key, _: key.name not in ("parts", "reluctance"))
        rows.append(row | {"parent": numbers.get(parent), "steps": str(part.steps)})
    return rows
