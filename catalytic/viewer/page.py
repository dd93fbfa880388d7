"""The stepper as one offline page."""

import base64
import html
import json
import zlib
from collections.abc import Iterator
from string import Template
from typing import Any, NamedTuple

from ..debugger.saving import FilePath, check_target, write_whole
from ..debugger.session import Session, files_of, job_of
from ..machine import OverBudget
from ..machine.stepping.stepper import inside, stop_at
from .bundle import script, static
from .parts import flat, screens
from .recording import Recording
from .scene import Scene
from .story import Story
from .walking import Moment

OPENING = "<!doctype html>\n<!-- catalytic page"
LARGEST = 5_000_000
_PATIENCE = 450_000  # for symbols that multiply registers: a few seconds
_RECORDING_BYTES = 3_000_000  # base64 adds a third, and the front end and the story a little


class Recorded(NamedTuple):
    title: str
    statement: str  # of what it records
    packed: str  # deflated lines of JSON (the scene, each moment, the story), in base64


def record(session: Session, **window: Any) -> Recorded:
    observer, _ = inside(session)
    scene, recording = Scene(job_of(session), observer, _PATIENCE), Recording(session, **window)
    moments, cut = recording.moments()
    story = Story(scene, recording.walker, moments)
    if len(lines := list(_described(scene, story, moments))) < sum(m.shown for m in moments):
        last = [moment for moment in moments if moment.shown][len(lines) - 1].state.steps
        end = [Moment(moments[-1].state)] if recording.unasked else []
        moments, cut = [moment for moment in moments if moment.state.steps <= last] + end, True
        story = Story(scene, recording.walker, moments)
        lines += _described(scene, story, end)

    steps, parts = [moment.state.steps for moment in moments if moment.shown], flat(story.parts)
    # The story's own screens go first, to get the lowest numbers for nameless matrices.
    for k in dict.fromkeys([*(part.at for part in screens(story.parts)), *range(len(lines))]):
        lines[k] = story.matrices.named(lines[k], steps[k])
    for part in parts:
        part["effect"] = story.matrices.named(part["effect"], steps[part["at"]])
    fixed, statement = scene.fixed(), recording.statement(steps[0], steps[-1], cut)
    by_instruction = bool(recording.grain and recording.grain.instructions)
    about = {"statement": statement, "hasInstructions": by_instruction, "parts": parts}
    packed = zlib.compress(b"\n".join(map(_encoded, [_json(fixed), *lines, _json(about)])))
    title = " · ".join(filter(None, fixed["title"]))
    return Recorded(title, statement, base64.b64encode(packed).decode())


def _described(scene: Scene, story: Story, moments: list[Moment]) -> Iterator[str]:
    """A line for each moment that is shown, so long as they fit."""
    packer, size = zlib.compressobj(1), 0
    for state, _, _, shown in moments:
        if state.steps in story.fresh:
            scene.symbols.restart(state)
        if shown and size <= _RECORDING_BYTES:
            yield (line := _json(scene.moment(state, stop_at(scene.observer.timeline, state))))
            size += len(packer.compress(_encoded(line)))


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def _encoded(line: str) -> bytes:
    return line.encode(errors="backslashreplace")


def save_page(session: Session, path: FilePath, **window: Any) -> str:
    """Write the page, and give its statement of what it records."""
    target = check_target(path, OPENING, "page of the stepper", files_of(session))
    title, statement, packed = record(session, **window)
    text = Template(static("page.html")).substitute(
        title=html.escape(title),
        statement=html.escape(statement),
        recording=packed,
        script=script("recorded", "page"),
    )
    if len(text.encode()) >= LARGEST:
        raise OverBudget("this program is too large for a page of 5 MB: view it in a notebook")
    write_whole(target, text)
    return statement
