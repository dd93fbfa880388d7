"""The stepper as one offline page."""

import base64
import html
import json
import zlib
from string import Template
from typing import Any

from ..debugger.saving import FilePath, check_target, write_whole
from ..debugger.session import Session, files_of, job_of
from ..machine import OverBudget
from ..machine.stepping.stepper import inside, stop_at
from .bundle import script, static
from .recording import MOST_MOMENTS, Recording
from .scene import Scene

OPENING = "<!doctype html>\n<!-- catalytic page"
LARGEST = 5_000_000
_RECORDING_BYTES = 3_200_000  # base64 adds a third, and the front end and the last moment a little


def save_page(session: Session, path: FilePath, **window: Any) -> str:
    """Write the page, and give its statement of what it records."""
    target = check_target(path, OPENING, "page of the stepper", files_of(session))
    observer, _ = inside(session)
    scene = Scene(job_of(session), observer)
    recording = Recording(observer, scene.drawing.focus, **window)

    # One line of JSON for the scene, one for each moment, and one for the statement.
    packer, packed = zlib.compressobj(), bytearray()

    def add(value: object) -> None:
        packed.extend(packer.compress(json.dumps(value, separators=(",", ":")).encode() + b"\n"))

    add(fixed := scene.fixed())
    steps: list[int] = []
    cut = False
    for state in recording.states(recording.grain):
        if cut := bool(steps) and (len(steps) >= MOST_MOMENTS or len(packed) > _RECORDING_BYTES):
            break
        add(scene.moment(state, stop_at(observer.timeline, state)))
        steps.append(state.steps)
    way_out = [] if cut else recording.way_out(state)
    for state in way_out:
        add(scene.moment(state, stop_at(observer.timeline, state)))
    statement = recording.statement(steps[0], steps[-1], cut, state.steps if way_out else None)
    add({"statement": statement, "hasInstructions": recording.grain.instructions})

    text = Template(static("page.html")).substitute(
        title=html.escape(" · ".join(filter(None, fixed["title"]))),
        statement=html.escape(statement),
        recording=base64.b64encode(packed + packer.flush()).decode(),
        script=script("page"),
    )
    if len(text.encode()) >= LARGEST:
        raise OverBudget("this program is too large for a page of 5 MB: view it in a notebook")
    write_whole(target, text)
    return statement
