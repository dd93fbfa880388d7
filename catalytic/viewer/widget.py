"""The stepper in a notebook. The front end sends requests, and the kernel moves the machine."""

import time
from typing import Any

import anywidget
import traitlets

from ..debugger.saving import FilePath
from ..debugger.session import Session, job_of, set_breakpoint
from ..machine import CatalyticError, InputError, Routine
from ..machine.stepping import Stop
from ..machine.stepping.stepper import inside, listen
from ..text import printable
from .bundle import script
from .history import History
from .page import save_page
from .scene import Scene
from .threads import between_cells

PATIENCE = 5.0  # seconds, after which a move pauses, so that an endless run cannot hold the kernel


class Viewer(anywidget.AnyWidget):
    """The visual stepper. It follows every move of its `stepper`, made here or in Python."""

    _esm = script("widget")
    _scene = traitlets.Dict().tag(sync=True)
    _moment = traitlets.Dict().tag(sync=True)
    _history = traitlets.Dict().tag(sync=True)

    def __init__(self, stepper: Session) -> None:
        self.stepper = stepper
        observer, _ = inside(stepper)
        self._describer, self._sampler = Scene(job_of(stepper), observer), History(observer)
        self._serving = False
        super().__init__(_scene=self._describer.fixed())
        self._show()
        listen(stepper, self._follow)
        self.on_msg(lambda _, request, __: between_cells(lambda: self._serve(request)))

    def save(
        self,
        path: FilePath,
        *,
        start: int | None = None,
        stop: int | None = None,
        depth: int | None = None,
        call: str | Routine | None = None,
    ) -> str:
        """Write an offline page of steps `start` to `stop`, or of the first `call` of a routine.

        It holds the source lines down to call depth `depth`. Returns what the page records.
        """
        return save_page(self.stepper, path, start=start, stop=stop, depth=depth, call=call)

    def __repr__(self) -> str:
        return repr(self.stepper)

    def _follow(self) -> None:
        if not self._serving:
            self._show()

    def _show(self, stop: Stop | None = None) -> None:
        stepper = self.stepper
        moment = self._describer.moment(inside(stepper)[1], stop or stepper.stop)
        points = [(number, printable(text)) for number, text in stepper.breakpoints.items()]
        with self.hold_sync():
            self._moment = moment | {"breakpoints": points}
            self._history = self._sampler.described()

    def _serve(self, request: dict[str, Any]) -> None:
        deadline = time.monotonic() + PATIENCE

        def pause_if_late(step: int) -> None:
            if time.monotonic() > deadline:
                raise KeyboardInterrupt

        stop, self._serving = None, True
        try:
            try:
                with self.stepper.reporting(pause_if_late):
                    self._act(request)
            except KeyboardInterrupt:
                reason = f"paused after {PATIENCE:.0f} seconds: ask again to go on"
                stop = Stop("interrupted", reason)
            except CatalyticError as error:
                stop = Stop("refused", str(error))
            if request.get("action") == "sample":
                self._history = self._sampler.described()
            else:
                self._show(stop)
        finally:
            self._serving = False
            self.send({"done": request.get("id")})

    def _act(self, request: dict[str, Any]) -> None:
        stepper, value = self.stepper, request.get("value")
        by, backward = request.get("by", "line"), bool(request.get("backward"))
        match request.get("action"):
            case "step":
                stepper.step(by, backward=backward)
            case "next":
                stepper.next(by, backward=backward)
            case "out":
                stepper.out(backward=backward)
            case "resume":
                stepper.resume(backward=backward)
            case "seek":
                stepper.seek(int(value) if isinstance(value, str) and value.isdecimal() else value)
            case "blame":
                stepper.last_write(value)
            case "set":
                set_breakpoint(stepper, str(value))
            case "clear":
                stepper.clear(value)
            case "sample":
                self._sampler.sample()
            case action:
                raise InputError(f"the stepper has no action {action!r}")
