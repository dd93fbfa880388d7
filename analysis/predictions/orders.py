"""Reads an order of growth, such as n² log n, from a quantity's values at a few sizes.

A form is fitted at some of the sizes. It counts only if it also holds at the others, which include
the largest. Below, `ell` is log₂ n.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import Any, NamedTuple

from attrs import asdict, field, frozen

NO_FORM, NO_LIMIT = "no simple form", "no known limit"
FEWEST_SIZES = 5

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
HUGE = 256  # from this ell on, a fit can tell any power of n, and √log n from log log n
_ROUNDING = 3  # the bits by which parameters that are whole numbers may move a value


@frozen
class Growth:
    """How a meter grows with n, up to constant factors. It is read from values, and not proved."""

    text: str  #: Such as "n² log n", "n / 2^Θ(√log n)", "2^Θ(n)" or "no simple form".
    power: float | None = None  #: The a of a simple form, n^a · log^b n. Otherwise it is None.
    log_power: float | None = None  #: The b of a simple form.
    basis: str = field(default="", repr=False, eq=False)  #: From which sizes it was read.

    @property
    def formula(self) -> str:
        """The text without its words. It is empty where there is no form."""
        return "" if self.text in (NO_FORM, NO_LIMIT) else self.text.partition(" (")[0]

    def as_dict(self) -> dict[str, Any]:
        """As in `catalytic predict --growth --json`."""
        return asdict(self, filter=lambda each, value: value is not None and each.name != "basis")


class _Point(NamedTuple):
    ell: float
    log: float  # of the value

    def over(self, a: float, b: float) -> float:
        """The logarithm of the value divided by n^a · log^b n."""
        return self.log - a * self.ell - b * math.log2(self.ell)


def order_of(values: Mapping[int, int | None]) -> Growth:
    """`values` has the sizes: powers of two, and two others or none, which are never fitted."""
    known = {n: value for n, value in sorted(values.items()) if value}
    if None in values.values():
        return Growth(NO_LIMIT)
    if len(known) < len(values):
        return Growth(NO_FORM) if known else Growth("0", 0, 0)
    points, others = (
        [_Point(math.log2(n), math.log2(known[n])) for n in known if (n.bit_count() == 1) is kind]
        for kind in (True, False)
    )
    if form := _polynomial(points, others):
        a, b, log_log = form
        return Growth(_written(*form)) if log_log else Growth(_written(*form), a, b)
    if text := _with_root(points, others):
        return Growth(text)
    # Faster growth shows in the same way in the logarithm.
    if min(known.values()) > 1:
        logs = ([_Point(ell, math.log2(log)) for ell, log in some] for some in (points, others))
        if (form := _polynomial(*logs)) and form > (0, 1, False):
            kind = "exponential" if form[0] else "quasi-polynomial"
            return Growth(f"2^Θ({_written(*form)}) ({kind})")
    return Growth(NO_FORM)


def _polynomial(
    points: Sequence[_Point], others: Sequence[_Point]
) -> tuple[float, float, bool] | None:
    """The a and b of n^a · log^b n, and whether there is a factor of log log n as well."""
    last = points[-FEWEST_SIZES:]
    is_huge = last[-1].ell >= HUGE
    for a, b in _guesses(last[1:-1], is_huge):
        first, *slopes = map(abs, _slopes(last, [point.over(a, b) for point in last]))
        if max(slopes) > 2:
            continue
        # Lower terms are gone, or fade as a power of log n. A missed factor would not.
        is_gone = max(slopes) < (0.002 if is_huge else 0.15)
        fades = slopes[-1] < min(0.15, first * (last[1].ell / last[-1].ell) ** 0.3)
        # A factor can be hidden by a constant that is added to it. It shows in the differences.
        if _is_linear(last[1:], a, b, float):
            form = a, b + 1, False
        elif is_huge and _is_linear(last[1:], a, b, math.log2):
            form = a, b, True
        elif (is_gone or fades) and max(slopes) < 0.4 and last[-1].ell > 8:
            form = a, b, False
        else:
            continue
        # Padding to a power of two may cost a constant factor, but no more.
        gaps = [other.over(a, b) - _nearest(last, other).over(a, b) for other in others]
        if not gaps or max(gaps) - min(gaps) < 1:
            return round(a, 4), form[1], form[2]
    return None


def _guesses(fitted: Sequence[_Point], is_huge: bool) -> Iterator[tuple[float, float]]:
    """Values for a and b, the simplest first. Small sizes can tell only a few of them apart."""
    _, middle, top = fitted

    def power_beside(b: float) -> float:
        return (top.over(0, b) - middle.over(0, b)) / (top.ell - middle.ell)

    def log_power_beside(a: float) -> float:
        return _slopes((middle, top), [middle.over(a, 0), top.over(a, 0)])[0]

    if not is_huge:
        near = power_beside(0)
        yield from product((math.floor(near), round(near)), range(4))
        yield _halves(near), 0
        return
    power, log_power, _ = _fit(fitted, 3)
    simple = Fraction(power).limit_denominator(6)
    if abs(simple - power) > 0.003:
        yield power_beside(_halves(log_power)), _halves(log_power)
    else:
        a = simple.numerator if simple.denominator == 1 else float(simple)
        b = log_power_beside(a)
        yield from ((a, _halves(b)), (a, math.floor(b)), (a, round(b)))


def _halves(number: float) -> float:
    twice = round(2 * number)
    return twice / 2 if twice % 2 else twice // 2


def _slopes(points: Sequence[_Point], logs: Sequence[float]) -> list[float]:
    """As powers of log n."""
    steps = zip(pairwise(points), pairwise(logs), strict=True)
    return [(y - x) / math.log2(q.ell / p.ell) for (p, q), (x, y) in steps]


def _is_linear(points: Sequence[_Point], a: float, b: float, of: Callable[[float], float]) -> bool:
    """Whether what n^a · log^b n leaves of the values rises steadily with `of(ell)`."""
    rest = [2 ** (point.over(a, b) - points[0].over(a, b)) for point in points]
    xs = [of(point.ell) for point in points]
    rises = [(v - u) / (y - x) for (u, v), (x, y) in zip(pairwise(rest), pairwise(xs), strict=True)]
    return min(rises) > 1e-9 and max(rises) < 1.1 * min(rises)


def _nearest(points: Sequence[_Point], other: _Point) -> _Point:
    return min(points, key=lambda point: abs(point.ell - other.ell))


def _terms(ell: float) -> list[float]:
    return [ell, math.log2(ell), 1, math.sqrt(ell)]


def _fit(points: Sequence[_Point], count: int) -> list[float]:
    """The factors of the first `count` terms, by least squares."""
    import numpy

    terms = [_terms(point.ell)[:count] for point in points]
    return list(map(float, numpy.linalg.lstsq(terms, [point.log for point in points], None)[0]))


def _with_root(points: Sequence[_Point], others: Sequence[_Point]) -> str:
    """A power of n, times or divided by a power of 2^√log n, which swallows any power of log n."""
    if points[-1].ell < HUGE:
        return ""
    factors = _fit([*points[:-3], points[-2]], 4)

    def error(point: _Point) -> float:
        return abs(point.log - sum(x * y for x, y in zip(factors, _terms(point.ell), strict=True)))

    power, root = _halves(factors[0]), factors[-1]
    if abs(power - factors[0]) > 0.003:
        power = round(factors[0], 2)
    # Between the sizes at which a parameter doubles, the factor of √log n itself may swing.
    swings = [max(0, error(p) - _ROUNDING) / math.sqrt(p.ell) for p in others] or [0]
    shows = max(abs(root), min(swings)) > 0.2
    if not shows or max(map(error, points)) > _ROUNDING or max(swings) > 8:
        return ""
    sign, order = " · ", "O"
    if max(swings) < abs(root) / 2:
        sign, order = " / " if root < 0 else " · ", "Θ"
    return f"{_written(power, 0, False)}{sign}2^{order}(√log n)".removeprefix("1 · ")


def _written(a: float, b: float, log_log: bool) -> str:
    def raised(name: str, argument: str, exponent: float) -> str:
        if exponent in (0, 0.5, 1):
            return {0: "", 0.5: f"√{name}{argument}", 1: name + argument}[exponent]
        digits = f"{round(exponent, 3):g}"
        power = digits.translate(_SUPERSCRIPTS) if digits.isdigit() else f"^{digits}"
        return name + power + argument

    above = [raised("n", "", a), raised("log", " n", max(0, b)), "log log n" if log_log else ""]
    text = " ".join(filter(None, above)) or "1"
    return f"{text} / {raised('log', ' n', -b)}" if b < 0 else text
