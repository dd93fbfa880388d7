"""One resource against n: the measurements of a sweep, their predicted range and their bound."""

import inspect
import json
import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

from ...machine import InputError
from ...programs.catalog import problem_named
from ...programs.problem import one_of
from ..checks.limits import bound_of
from ..number_text import spoken
from ..predictions.growth import for_all_sizes, values_at_sizes
from ..predictions.orders import order_of
from ..predictions.predict import predict
from ..predictions.prediction import Estimate, Prediction
from ..sweeps.points import METERS, Row, is_built_in
from ..tables import tex
from ..user_problem import Depths, Template, depths_at
from . import style
from .legend import letters_across
from .rows import RESOURCES, Sweep, options_of, reading, rows_of
from .scales import Number, Scale
from .words import literal, named

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Bound = Callable[[int], Number | None]

_PREDICTABLE = (*RESOURCES, "total_bits", "address_bits")
_STUB = 1.04  # a line through one size reaches this far to either side


class _Curves(NamedTuple):
    """One series. The last four map a size to a value."""

    points: list[tuple[int, float]]
    low: dict[int, Number]
    expected: dict[int, Number]
    high: dict[int, Number]
    bound: dict[int, Number]


def plot_scaling(
    sweep: Sweep,
    meter: str = "steps",
    *,
    bound: Bound | bool = True,
    program: Template | None = None,
    depths: Depths = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """A meter or a counter against n, from a sweep's rows or file. A set of options is one series.

    `bound` is a function of n, True for the bound that `check` uses, or False for none. Rows of
    your own `program` get their predicted range if you give it, with `depths` as for `predict`.
    """
    if not isinstance(bound, bool) and not callable(bound):
        raise InputError(f"bound must be a function of n, True or False, not {bound!r}")
    rows = rows_of(sweep)
    finished = [row for row in rows if row["status"] == "ok"]
    if not finished:
        raise InputError("no point of the sweep finished, so there is nothing to draw")
    counters = [name for row in finished for name in row.get("counters") or ()]
    one_of(meter, "the meter", list(dict.fromkeys([*METERS, *counters])))
    finished = [row for row in finished if meter in METERS or meter in row["counters"]]
    if program and len({row["problem"] for row in finished if not is_built_in(row)}) != 1:
        raise InputError("a program goes with the rows of exactly one program of your own")
    title, groups = _grouped(finished)
    curves = {
        series: _curves(group, meter, bound is True, program, depths)
        for series, group in groups.items()
    }
    sizes = sorted({row["n"] for row in finished})
    own = _own_bound(bound, sizes) if callable(bound) else {}

    ax = style.canvas(ax, title, "n", literal(spoken(meter)))
    _size_axis(ax, sizes)
    values = [value for c in curves.values() for _, value in c.points]
    lines = [own, *(line for c in curves.values() for line in c[1:] if isinstance(line, dict))]
    y = Scale(ax, "y", [*values, *(value for line in lines for value in line.values())])

    def along(*lines: Mapping[int, Number]) -> list[list[float]]:
        ns = list(lines[0]) * (2 if len(lines[0]) == 1 else 1)
        xs = [ns[0] / _STUB, ns[0] * _STUB] if len(lines[0]) == 1 else list(map(float, ns))
        return [xs, *(y(line[n] for n in ns) for line in lines)]

    for series, c in curves.items():
        style.measured(ax, series, [n for n, _ in c.points], y(value for _, value in c.points))
        if c.expected:
            style.predicted(ax, series, *along(c.expected))
        if c.high:
            style.band(ax, series, *along(c.low, c.high))
        if c.bound:
            style.bounded(ax, series, *along(c.bound))
    if own:
        style.bounded(ax, style.Series("your own", -1), *along(own))
    notes = _orders({s: groups[s][0] for s, c in curves.items() if c.bound}, meter, len(curves))
    if own and inspect.isfunction(bound) and (text := inspect.getdoc(bound)):
        notes.append(literal(f"bound: {spoken(meter)} ≤ {text.splitlines()[0]}", 120))
    if missing := sum(row["status"] != "ok" for row in rows):
        notes.append(f"{missing:,} unfinished, not drawn")
    style.legend(ax, list(curves), notes)
    return ax


def _orders(bounded: Mapping[style.Series, Row], meter: str, count: int) -> list[str]:
    """Each bound's order of growth once. It names its series, unless it is that of all `count`."""
    found: dict[str, list[style.Series]] = defaultdict(list)
    for series, row in bounded.items():
        order = _order(row["problem"], meter, json.dumps(for_all_sizes(row["options"])))
        found[f"{spoken(meter)} {order}"].append(series)
    return [
        f"bound: {text}"
        if len(some) == count
        else f"bound for {' and '.join(series.name for series in some)}: {text}"
        for text, some in found.items()
    ]


@lru_cache(maxsize=64)
def _order(problem: str, meter: str, as_json: str) -> str:
    """The formula has symbols that a figure cannot define, so it is read at huge sizes instead."""
    options = json.loads(as_json)
    found = values_at_sizes(
        lambda n: {meter: bound_of(problem, meter, n, options)}, problem_named(problem), options
    )
    order = order_of({n: each[meter] for n, each in found.items()})
    return f"of order {tex.mathematics(order.formula)}" if order.formula else "as in `check`"


def why_unpredictable(rows: Sequence[Row], program: Template, depths: Depths) -> str | None:
    """A program may run well and yet not be predicted, as when it recurses with no `depths`."""
    for row in [row for row in rows if row["status"] == "ok" and not is_built_in(row)][-1:]:
        n, options = row["n"], options_of(row)
        try:
            predict(program, n, depths=depths_at(depths, n, options), **options)
        except InputError as error:
            return str(error)
    return None


def _grouped(rows: Sequence[Row]) -> tuple[str, dict[style.Series, list[Row]]]:
    """The title says what all rows share, and a series' name says the rest."""
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        groups[json.dumps({"problem": row["problem"], **row["options"]})].append(row)
    # A file is in the order in which points finished, and colours should not depend on that.
    keys = sorted(groups, key=lambda key: (_rank(groups[key][0]), len(key), key))
    settings = [json.loads(key) for key in keys]
    shared = {k: v for k, v in settings[0].items() if all((k, v) in s.items() for s in settings)}
    ours = [row["problem"] if is_built_in(row) else "" for row in (groups[key][0] for key in keys)]
    names = [
        named({k: v for k, v in s.items() if k not in shared}, problem)
        for s, problem in zip(settings, ours, strict=True)
    ]
    return literal(named(shared, ours[0]), 80), {
        style.Series(literal(name or "defaults"), number): groups[key]
        for number, (name, key) in enumerate(zip(names, keys, strict=True))
    }


def _rank(row: Row) -> int:
    """Algorithms come in the order of their problem's description, as in the frontier."""
    known = problem_named(row["problem"]).algorithms if is_built_in(row) else ()
    return known.index(name) if (name := row["options"].get("algorithm")) in known else 0


def _curves(
    rows: Sequence[Row], meter: str, bounded: bool, program: Template | None, depths: Depths
) -> _Curves:
    """Inputs of one size may have different programs, so the lines cover all of those."""
    curves = _Curves(sorted((row["n"], reading(row, meter)) for row in rows), {}, {}, {}, {})
    name, ours = rows[0]["problem"], is_built_in(rows[0])
    if (meter in METERS and meter not in _PREDICTABLE) or not (ours or program):
        return curves
    programs: dict[int, dict[str, dict[str, Any]]] = defaultdict(dict)
    for row in rows:
        programs[row["n"]][repr(options_of(row))] = options_of(row)
    for n in sorted(programs):
        variants = programs[n].values()
        if program and not ours:
            found = [predict(program, n, depths=depths_at(depths, n, o), **o) for o in variants]
        else:
            found = [_predicted(name, n, **options) for options in variants]
        estimates: list[Estimate] = [
            getattr(p, meter) if meter in METERS else p.counters[meter] for p in found
        ]
        curves.expected[n] = sum(e.expected for e in estimates) // len(estimates)
        if all(e.high is not None for e in estimates):
            curves.low[n] = min(e.low for e in estimates)
            curves.high[n] = max(e.high or 0 for e in estimates)
        if ours and bounded:
            limits = [bound_of(name, meter, n, options) for options in variants]
            if None not in limits:
                curves.bound[n] = max(limit or 0 for limit in limits)
    return curves


@lru_cache(maxsize=256)
def _predicted(problem: str, n: int, **options: Any) -> Prediction:
    """Kept, because one prediction serves the plots of all three resources."""
    return predict(problem, n, **options)


def _own_bound(bound: Bound, sizes: Sequence[int]) -> dict[int, Number]:
    values: dict[int, Number] = {}
    for n in sizes:
        try:
            value: Any = bound(n)
        except Exception as error:
            reason = f"{type(error).__name__}: {error}"
            raise InputError(f"the bound fails at n = {n}: {reason}") from error
        if value is None:
            continue
        if not isinstance(value, Real) or value < 0 or not value < math.inf:
            raise InputError(f"the bound at n = {n} must be a number from 0 up, not {value!r}")
        values[n] = value  # type: ignore[assignment]
    return values


def _size_axis(ax: "Axes", sizes: Sequence[int]) -> None:
    """Ticks are at sizes that were measured, as many as have room."""
    if sizes[0]:
        ax.set_xscale("log")
    else:
        ax.set_xscale("symlog", linthresh=1, linscale=0.3)
    per_letter = (max(sizes[-1], 1) / (sizes[0] or 0.5)) ** (1 / max(8, 0.75 * letters_across(ax)))
    ticks = [sizes[0]]
    for n in sizes[1:]:
        if n >= ticks[-1] * per_letter ** (len(f"{n:,}") + 1):
            ticks.append(n)
    ax.set_xticks(ticks, [f"{n:,}" for n in ticks])
    ax.set_xticks([], minor=True)
    if len(sizes) == 1:
        ax.set_xlim(sizes[0] / 1.5 or -1, sizes[0] * 1.5 or 1)
