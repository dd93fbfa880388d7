"""The meters over time for a live view: samples of the part of the run that has been reached."""

import time

from ..machine.stepping.observer import Observer
from ..machine.stepping.timeline import WARM_UP
from .drawings.drawing import Json
from .scene import exact

SAMPLES = 256
TURN = 0.1  # seconds of sampling between two looks at the user's requests


class History:
    def __init__(self, observer: Observer) -> None:
        self._observer, self._timeline = observer, observer.timeline
        self._samples: dict[int, tuple[int, int]] = {}
        self._state = self._timeline.start

    def _wanted(self) -> list[int]:
        """The spacing is a power of two, so that samples stay of use as the run grows."""
        timeline = self._timeline
        extent = max(timeline.furthest, WARM_UP) if timeline.end is None else timeline.end
        spacing = 1 << (extent // SAMPLES).bit_length()
        return [*range(0, extent, spacing), extent]

    def sample(self) -> None:
        observer, timeline = self._observer, self._timeline
        deadline = time.monotonic() + TURN
        self._samples = {k: self._samples[k] for k in self._wanted() if k in self._samples}
        for step in self._wanted():
            if step not in self._samples and time.monotonic() < deadline:
                origin = self._state if self._state.steps <= step else timeline.nearest(step)
                state = self._state = timeline.advance(origin, step)
                self._samples[state.steps] = observer.work_bits(state), observer.dirty_bits(state)

    def described(self) -> Json:
        wanted = self._wanted()
        samples = [(exact(step), *self._samples[step]) for step in wanted if step in self._samples]
        return {
            "samples": samples,
            "pending": len(samples) < len(wanted),
            "extent": exact(wanted[-1]),
            "ended": self._timeline.end is not None,
        }
