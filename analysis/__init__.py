"""Measured resources, held against the paper's bounds."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .checks.check import check as check
    from .checks.verdicts import Check as Check
    from .plots.crossover import plot_crossover as plot_crossover
    from .plots.frontier import plot_frontier as plot_frontier
    from .plots.representatives import plot_representatives as plot_representatives
    from .plots.routines import plot_routines as plot_routines
    from .plots.scaling import plot_scaling as plot_scaling
    from .plots.tradeoff import plot_tradeoff as plot_tradeoff
    from .predictions.crossover import break_even as break_even
    from .predictions.crossover import crossover as crossover
    from .predictions.growth import growth as growth
    from .predictions.orders import Growth as Growth
    from .predictions.predict import predict as predict
    from .predictions.prediction import Estimate as Estimate
    from .predictions.prediction import Prediction as Prediction
    from .sweeps.file import read_sweep as read_sweep
    from .sweeps.sweep import sweep as sweep
    from .verification.report import Verification as Verification
    from .verification.verify import verify as verify

# Names are imported on first use: every run imports this package.
_HOMES = {
    "check": "checks.check",
    "Check": "checks.verdicts",
    "plot_crossover": "plots.crossover",
    "plot_frontier": "plots.frontier",
    "plot_representatives": "plots.representatives",
    "plot_routines": "plots.routines",
    "plot_scaling": "plots.scaling",
    "plot_tradeoff": "plots.tradeoff",
    "break_even": "predictions.crossover",
    "crossover": "predictions.crossover",
    "growth": "predictions.growth",
    "Growth": "predictions.orders",
    "predict": "predictions.predict",
    "Estimate": "predictions.prediction",
    "Prediction": "predictions.prediction",
    "read_sweep": "sweeps.file",
    "sweep": "sweeps.sweep",
    "Verification": "verification.report",
    "verify": "verification.verify",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
