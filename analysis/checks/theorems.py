"""The claims of the theorems: measured where they run, and predicted where they say something."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from ..predictions.predict import predict
from .limits import CRR, THEOREMS
from .runs import described, meter, sampled
from .verdicts import Claim, Experiment, Observation

ON_THE_GRID = ("grid", "edit-distance", "lcs", "frechet")
_TITLES = {
    "grid": "grid theorem",
    "edit-distance": "edit distance",
    "lcs": "LCS",
    "frechet": "Fréchet distance",
    "stconn": "connectivity",
}


def theorem(problem: str) -> list[Claim]:
    return _claims(_TITLES[problem], THEOREMS[problem])


def _claims(title: str, bounds: Mapping[str, str]) -> list[Claim]:
    return [Claim(title, name.replace("_", " "), meter(name), bounds[name]) for name in bounds]


def _distances(problem: str, sizes: tuple[int, ...]) -> Iterator[Observation]:
    yield from sampled(problem, sizes)
    yield from sampled(problem, (4,), classes=4)


DISTANCES = [
    *(
        experiment
        for name in ("edit-distance", "lcs")
        for experiment in (
            Experiment((name,), partial(_distances, name, (2, 4, 6, 10)), theorem(name)),
            Experiment(
                (name,),
                partial(sampled, name, (1, 2, 4), method="crr"),
                _claims(f"{_TITLES[name]}, crr", CRR),
            ),
        )
    ),
    Experiment(("frechet",), partial(_distances, "frechet", (2, 4, 8, 16)), theorem("frechet")),
]


def _predicted(problem: str, **options: Any) -> Iterator[Observation]:
    for n in (1 << 4096, 1 << 8192):
        prediction = predict(problem, n, paper=True, **options)
        symbols = {"n": n, "E": prediction.parameters.get("edges", 0)}
        yield Observation(n, prediction, symbols, described({"paper": True, **options}))


def _at_huge_sizes(
    problem: str, steps: str, words: int, also: str = "", **options: Any
) -> Experiment:
    """The theorem as it is stated, at ε = 1, against the upper end of each predicted range."""
    bounds = {
        "steps": steps,
        "work_bits": f"{words}*log(n)",
        "catalytic_bits": "n//2**(root(log(n))//8)",
    }
    claims = [
        Claim(
            _TITLES[problem] + also,
            name.replace("_", " "),
            partial(_highest, name),
            bound,
            basis="predicted",
        )
        for name, bound in bounds.items()
    ]
    return Experiment((problem,), partial(_predicted, problem, **options), claims)


def _highest(name: str, prediction: object) -> int:
    return int(getattr(prediction, name).high)


PREDICTED = [
    _at_huge_sizes("stconn", "E*n**3", 67),
    _at_huge_sizes("stconn", "n**19", 67, ", deterministic", deterministic=True),
    _at_huge_sizes("grid", "n**4", 31),
    _at_huge_sizes("edit-distance", "n**6", 59),
    _at_huge_sizes("lcs", "n**6", 59),
    _at_huge_sizes("frechet", "n**5", 52),
]
