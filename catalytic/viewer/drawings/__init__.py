"""Pictures of the built-in problems, with what the algorithm is working on."""

from ...machine.stepping.observer import Observer
from ...programs.problem import Job
from .curves import CurvesDrawing
from .drawing import Drawing
from .formula import FormulaDrawing
from .graph import GraphDrawing
from .grid import StringsDrawing, WeightsDrawing

_DRAWINGS: dict[str, type[Drawing]] = {
    "edit-distance": StringsDrawing,
    "lcs": StringsDrawing,
    "frechet": CurvesDrawing,
    "grid": WeightsDrawing,
    "stconn": GraphDrawing,
    "formula": FormulaDrawing,
}


def drawing_of(job: Job, observer: Observer) -> Drawing:
    return _DRAWINGS.get(job.problem, Drawing)(job, observer)
