"""The figures hold the right numbers, and keep measurements apart from predictions."""

import math
import re
import runpy
import struct
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import command_line
import matplotlib
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from shapes import shape_of
from tools import need, need_tex

import catalytic
from catalytic import InputError, OverBudget, analysis
from catalytic.analysis import (
    crossover,
    plot_crossover,
    plot_frontier,
    plot_representatives,
    plot_routines,
    plot_scaling,
    plot_tradeoff,
    predict,
    sweep,
)
from catalytic.analysis.checks.limits import bound_of
from catalytic.analysis.plots import draws
from catalytic.cli.look import Look
from catalytic.cli.picture import Picture
from catalytic.programs.catalog import problem_named, problem_title

matplotlib.use("agg")
pytestmark = pytest.mark.filterwarnings(
    "error::UserWarning",
    "error::RuntimeWarning",
    # An old matplotlib calls pyparsing by names that a new one warns of, as a UserWarning too.
    "ignore::DeprecationWarning",
)

STCONN = problem_named("stconn")
CHMEL, BFS = (STCONN.algorithm(name).title for name in ("frontier", "bfs"))
COLUMN = (3.3, 2.4)
OWN = """
from catalytic import allocate, driver, output

algorithms = ("plain", "$\\\\wrong$")

def steps(n):
    "1000 n & $ε_1"
    return 1000 * n

bounds = {"steps": steps, "main.calls": lambda n: 1}

def program(n, classes=1, algorithm="plain"):
    r = allocate(-(-n // classes), 101)
    rounds = n * classes * len(algorithm)

    @driver
    def main():
        with r.prepared():
            for k in range(rounds):
                output(k)

    return main
"""


@pytest.fixture
def ax():
    return Figure(COLUMN, layout="constrained").add_subplot()


@pytest.fixture
def command(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments, status=0: command_line.catalytic(*arguments, status=status).stderr


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    file = tmp_path_factory.mktemp("own") / "own.py"
    file.write_text(OWN)
    return file


@pytest.fixture(scope="module")
def program(own):
    return runpy.run_path(str(own))["program"]


@pytest.fixture(scope="module")
def graphs(tmp_path_factory):
    """A sweep's rows, and its file."""
    file = tmp_path_factory.mktemp("graphs") / "rows.jsonl"
    how = {"algorithms": ["bfs", "frontier"], "families": ["random", "path"], "workers": 1}
    return sweep("stconn", [4, 6], output=file, **how), file


def lines(ax, kind):
    """By series."""
    found = [(line.get_label().partition(": "), line) for line in ax.get_lines()]
    return {name: line for (first, _, name), line in found if first == kind}


def points(line):
    return [tuple(point) for point in line.get_xydata().tolist()]


def legend(ax):
    return [text.get_text().replace("\n", " ") for text in ax.get_legend().get_texts()]


def notes(ax):
    return ax.get_legend().get_title().get_text().replace("\n", " ")


def illegible(figure):
    """What is wrong with a figure that has been drawn, for a column of a paper."""
    page, legends = (
        figure.bbox.padded(1),
        [*figure.legends, *filter(None, (figure.axes[0].get_legend(),))],
    )
    texts = [*figure.texts, *(t for each in legends for t in (*each.get_texts(), each.get_title()))]
    faults = []
    for ax in figure.axes:
        low, high = ax.get_xlim()
        ticks = [t for t in ax.get_xticklabels() if low <= t.get_position()[0] <= high]
        boxes = [t.get_window_extent() for t in ticks]
        faults += ["ticks collide" for a, b in pairwise(boxes) if a.overlaps(b)]
        faults += ["covered" for each in legends if each.get_window_extent().overlaps(ax.bbox)]
        texts += [*ticks, *ax.texts, ax.title, ax.xaxis.label, ax.yaxis.label]
    for text in (text for text in texts if text.get_text()):
        inside = all(page.contains(*corner) for corner in text.get_window_extent().corners())
        faults += [text.get_text()] * (not inside or text.get_fontsize() < 6)
    area = sum(ax.get_position().width * ax.get_position().height for ax in figure.axes)
    return faults + ["little room for the data"] * bool(area < 0.25)


def confusions(ax):
    """Also draws the figure, which is when bad text and bad scales fail."""
    ax.figure.draw_without_rendering()
    looks = {
        "measured": lambda line: line.get_linestyle() == "None" and filled(line),
        "predicted": lambda line: line.get_linestyle() == "-" and not filled(line),
        "bound": lambda line: line.get_linestyle() == "--" and not filled(line),
    }
    words = [*legend(ax), *notes(ax).split(", ")]
    return illegible(ax.figure) + [
        line.get_label()
        for kind, is_right in looks.items()
        for line in lines(ax, kind).values()
        if not is_right(line) or kind not in words
    ]


def filled(line):
    return line.get_marker() in line.filled_markers and line.get_fillstyle() == "full"


def test_a_measurement_drawn_as_a_line_is_noticed(ax, graphs):
    plot_scaling(graphs[0], ax=ax)
    lines(ax, "measured")[BFS].set_linestyle("-")
    assert confusions(ax) == [f"measured: {BFS}"]
    ax.set_title("too wide " * 9)
    ax.get_legend().set_bbox_to_anchor((0.5, 0.9), ax.transAxes)
    assert {"covered", "too wide " * 9} <= set(confusions(ax))


@pytest.mark.parametrize("meter", ["steps", "work_bits", "catalytic_bits"])
def test_scaling_shows_the_rows_their_predictions_and_the_bound(ax, graphs, meter):
    rows, file = graphs
    assert plot_scaling(file, meter, ax=ax) is ax
    assert confusions(ax) == []
    for name, line in zip(("frontier", "bfs"), lines(ax, "measured").values(), strict=True):
        assert points(line) == sorted((r["n"], r[meter]) for r in rows if r["algorithm"] == name)
    assert list(lines(ax, "measured")) == list(lines(ax, "predicted")) == [CHMEL, BFS]
    assert list(lines(ax, "bound")) == [CHMEL]
    order = {
        "steps": r"$n^{3.48} \cdot 2^{O(\sqrt{\log n})}$",
        "work_bits": r"$\log n$",
        "catalytic_bits": r"$n / 2^{\Theta(\sqrt{\log n})}$",
    }[meter]
    assert f"bound for {CHMEL}: {meter.replace('_', ' ')} of order {order}" in notes(ax)
    # The random graphs have more edges than the paths, and so the larger bound.
    bounds = [(n, bound_of("stconn", meter, n, {})) for n in (4, 6)]
    assert points(lines(ax, "bound")[CHMEL]) == bounds


def test_the_band_covers_every_family(ax, graphs):
    plot_scaling([row for row in graphs[0] if row["algorithm"] == "frontier"], ax=ax)
    (band,) = ax.collections
    heights = [y for x, y in band.get_paths()[0].vertices if x == 6]
    assert min(heights) == predict("stconn", 6, edges=5).steps.low
    assert max(heights) == predict("stconn", 6).steps.high


def test_unfinished_rows_are_counted_and_superseded_rows_are_dropped(ax, graphs):
    first, second = graphs[0][:2]
    failed = {"status": "failed", "steps": None}
    plot_scaling([first | failed, first, second | failed], bound=False, ax=ax)
    assert [points(line) for line in lines(ax, "measured").values()] == [[(4, first["steps"])]]
    assert "1 unfinished, not drawn" in notes(ax)
    # A line through one size must still have a length.
    ((left, _), (right, _)) = points(*lines(ax, "predicted").values())
    assert left < 4 < right and confusions(ax) == []


def test_your_own_program_and_bound(ax, program):
    # The name of one of ours must not bring our predictions or bounds with it.
    rows = sweep(program, [2, 8], algorithms=["plain", "$\\wrong$"], name="lcs", workers=1)
    plot_scaling(rows, ax=ax)
    assert not lines(ax, "predicted") and not lines(ax, "bound")
    ax.clear()
    plot_scaling(rows, bound=lambda n: 500 * n, program=program, ax=ax)
    assert confusions(ax) == []
    assert points(*lines(ax, "bound").values()) == [(2, 1000), (8, 4000)]
    expected = [(n, predict(program, n).steps.expected) for n in (2, 8)]
    assert points(lines(ax, "predicted")["plain"]) == expected


def test_a_bound_beyond_floats_is_drawn_by_its_exponent(ax, graphs):
    plot_scaling(graphs[0], bound=lambda n: 10 ** (100 * n), ax=ax)
    assert list(lines(ax, "bound")["your own"].get_ydata()) == pytest.approx([400, 600])
    assert confusions(ax) == []


def test_the_tradeoff_runs_only_what_is_cheap(ax):
    expected = [predict("stconn", 6, classes=c) for c in (1, 2, 4)]
    plot_tradeoff("stconn", 6, [4, 1, 2], max_steps=expected[0].steps.expected, ax=ax)
    assert confusions(ax) == []
    curve = [(p.catalytic_bits.expected, p.steps.expected) for p in expected]
    assert points(*lines(ax, "predicted").values()) == curve
    (row,) = sweep("stconn", 6, parameters={"classes": 1}, workers=1)
    assert points(*lines(ax, "measured").values()) == [(row["catalytic_bits"], row["steps"])]
    assert [text.get_text() for text in ax.texts] == ["C = 1", "C = 2", "C = 4"]


def test_the_tradeoff_measures_through_the_line_at_n_and_no_line_crosses_a_label(ax):
    ax.figure.set_size_inches(6, 4)
    plot_tradeoff(
        "grid", 31, [1, 2, 16], modulus=2, prune=True, packing="dense", max_steps=10**12, ax=ax
    )
    assert confusions(ax) == []
    assert [x for x, _ in points(*lines(ax, "measured").values())] == [96, 144, 30]
    assert [line.get_xdata()[0] for line in ax.get_lines() if line.get_linestyle() == ":"] == [31]
    (curve,) = lines(ax, "predicted").values()
    path = curve.get_transform().transform_path(curve.get_path())
    assert ax.texts[0].get_text() == "C = 1"
    assert not any(path.intersects_bbox(t.get_window_extent(), filled=False) for t in ax.texts)


def test_long_names_of_routines_stay_whole(ax):
    ax.figure.set_size_inches(4.3, 4.5)
    plot_routines(catalytic.stconn([(0, 1), (1, 2), (2, 3)], 0, 3, seed=1), "work_bits", ax=ax)
    ax.figure.draw_without_rendering()
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert "short_propagate_descend" in names and illegible(ax.figure) == []


def test_the_frontier_gets_nearly_half_of_a_column(monkeypatch, command):
    from matplotlib.figure import Figure

    save, shares = Figure.savefig, []

    def saving(figure, *arguments, **options):
        save(figure, *arguments, **options)
        shares.extend(ax.get_position().width * ax.get_position().height for ax in figure.axes)

    monkeypatch.setattr(Figure, "savefig", saving)
    command(
        "plot",
        "frontier",
        "stconn",
        "--n",
        "2^64",
        "--classes",
        4,
        "--size",
        "3.3x2.4",
        "-o",
        "a.png",
    )
    assert sum(shares) > 0.45


def test_the_tradeoff_at_a_huge_size_has_no_measurement(ax):
    plot_tradeoff("lcs", 2**4096, [2**45], ax=ax)
    p = predict("lcs", 2**4096, classes=2**45)
    (point,) = points(*lines(ax, "predicted").values())
    assert point == pytest.approx((math.log10(p.catalytic_bits.low), math.log10(p.steps.expected)))
    assert "measured" not in legend(ax) and confusions(ax) == []


def test_the_frontier_takes_the_matching_rows_of_a_sweep(ax, graphs):
    rows, file = graphs
    plot_frontier("stconn", 6, ["frontier", "bfs", "savitch"], measured=file, ax=ax)
    assert confusions(ax) == []
    frontier, bfs = (
        next(r for r in rows if (r["n"], r["algorithm"], r["family"]) == (6, name, "random"))
        for name in ("frontier", "bfs")
    )
    borrowed = math.log(frontier["catalytic_bits"], 6)
    assert {name: points(line) for name, line in lines(ax, "measured").items()} == {
        f"{CHMEL}: $n^{{{borrowed:.3f}}}$": [powers(6, frontier["work_bits"], frontier["steps"])],
        f"{BFS}: 0": [powers(6, bfs["work_bits"], bfs["steps"])],
    }
    assert "Savitch: 0" in lines(ax, "predicted")


def powers(n, *amounts):
    return pytest.approx(tuple(math.log(amount, n) for amount in amounts))


def test_the_frontier_shows_who_is_sublinear_and_at_what_price(ax):
    ax.figure.set_dpi(300)  # as printed: at 100, matplotlib 3.8 rounds this legend's type up
    n, rivals = 2**4096, ["edenhofer", "cook-pyne-linear", "savitch"]
    plot_frontier("stconn", n, rivals, space="catalytic_bits", ax=ax)
    assert confusions(ax) == [] and "measured" not in legend(ax)
    curve, below, above, _ = (points(line) for line in lines(ax, "predicted").values())
    for point, options in ((below[0], {}), (curve[-1], {"classes": 2**96})):
        p = predict("stconn", n, algorithm="edenhofer", **options)
        assert point == powers(n, p.catalytic_bits.low, p.steps.expected)
    assert all(a[0] > b[0] and a[1] < b[1] for a, b in pairwise(curve))
    # Both are within 1% of the line at n, and must still be clear of it.
    left, line, right = ax.transData.transform([*below, (1, 1), *above])[:, 0]
    assert 0.99 < below[0][0] < 1 < above[0][0] < 1.01
    assert min(line - left, right - line) > 0.07 * ax.bbox.width
    assert [1, 1] in [list(each.get_xdata()) for each in ax.get_lines()]


def test_where_n_is_no_yardstick_the_frontier_has_no_line(ax):
    plot_frontier("tree-evaluation", 9, "pebbling", space="total_bits", max_steps=0, ax=ax)
    p = predict("tree-evaluation", 9, algorithm="pebbling")
    assert points(ax.get_lines()[0]) == [powers(2, p.total_bits.low, p.steps.expected)]
    assert all("predicted" in line.get_label() for line in ax.get_lines())


def test_the_frontier_of_your_own_algorithms(ax, program):
    plot_frontier(program, 4, ["plain", "$\\wrong$"], space="catalytic_bits", ax=ax)
    run = catalytic.run(program(4))
    assert points(next(iter(lines(ax, "measured").values()))) == [
        powers(4, run.catalytic_bits, run.steps)
    ]
    assert len(lines(ax, "measured")) == 2 and confusions(ax) == []


def test_the_crossover_agrees_with_predict(ax):
    plot_crossover(n=2**2400, ax=ax)
    assert confusions(ax) == [] and not lines(ax, "measured")
    problems = ("stconn", "edit-distance", "lcs", "frechet")
    for problem, (name, line) in zip(problems, lines(ax, "predicted").items(), strict=True):
        start, shares = crossover(problem).bit_length() - 1, dict(points(line))
        assert name == f"{problem_title(problem)}: below n from $2^{{{start}}}$"
        assert shares[start - 1] >= 1 > shares[start]
        assert shares[2400] == pytest.approx(predict(problem, 2**2400).catalytic_bits.low / 2**2400)


def test_the_crossover_of_your_program_is_exact_between_the_sizes_sampled(ax, program, monkeypatch):
    monkeypatch.setattr("catalytic.analysis.plots.crossover._SIZES_OF_YOURS", 16)

    def rooted(n):
        return program(2 ** (n.bit_length() // 2 + 20))

    plot_crossover([rooted, program], 2**200, ax=ax)
    start = next(
        k + 1 for k in range(60, 0, -1) if predict(rooted, 2**k).catalytic_bits.high >= 2**k
    )
    assert start < 60 and (start - 1) % 13  # not one of the sizes 2^1, 2^14, 2^27, …
    assert legend(ax) == [
        f"rooted: below n from $2^{{{start}}}$",
        "program: not below n at $2^{200}$",
    ]


def test_routines_account_for_every_step_and_for_the_peak(ax, graphs):
    row = graphs[0][-1]
    plot_routines(row, most=3, ax=ax)
    *named, rest = [bar.get_width() for bar in ax.patches]
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert named == [row["routines"][name]["steps"] for name in names[:3]]
    assert named == sorted(named, reverse=True) and sum(named) + rest == row["steps"]
    ax.clear()
    result = catalytic.evaluate_formula("x * y", {"x": 2, "y": 3})
    peaks, frames = plot_routines(result, "work_bits", ax=ax).containers
    top = result.routines[ax.get_yticklabels()[0].get_text()]
    assert (peaks[0].get_width(), frames[0].get_width()) == (result.work_bits, top.frame_bits)


@given(st.permutations(range(14)), st.sets(st.integers(-1, 13)), st.sampled_from([2, 4, 8]))
def test_u_is_judged_by_the_definition(path, u, reach):
    stones = [place for place, v in enumerate(path) if v in u or place in (0, 13)]
    h = nx.DiGraph((a, b) for a in stones for b in stones if 0 <= b - a <= reach)
    assert draws.is_representative(u, path, reach) == nx.has_path(h, 0, 13)
    assert draws.is_representative(u, path, reach) >= draws.meets_every_stretch(u, path, reach)


def test_a_missed_stretch_need_not_break_the_path():
    assert draws.is_representative({4}, range(8), 4)
    assert not draws.meets_every_stretch({4}, range(8), 4)
    assert draws.meets_every_stretch({1, 4, 6}, range(8), 4)


@pytest.mark.parametrize("successes", [0, 7, 20])
def test_the_interval_is_wilsons(successes):
    from scipy import stats

    expected = stats.binomtest(successes, 20).proportion_ci(0.95, "wilson")
    assert draws.interval(successes, 20) == pytest.approx(tuple(expected), abs=1e-12)


def test_more_hash_functions_are_representative_more_often(ax):
    plot_representatives(64, [2, 12], walk_length=8, trials=40, ax=ax)
    assert confusions(ax) == []
    good, meeting = (line.get_ydata() for line in lines(ax, "measured").values())
    (bound,) = (line.get_ydata() for line in lines(ax, "bound").values())
    # For 64 vertices the machine finds q = 89 and r = 73.
    errors = [
        shape_of(64, walk_length=8, hashes=k, hash_size=16).set_error(89, 73) for k in (2, 12)
    ]
    assert list(bound) == [1 - error for error in errors]
    assert 0 < good[0] < bound[1] < 1
    assert all(g >= m >= b for g, m, b in zip(good, meeting, bound, strict=True))
    whiskers = [segment[:, 1].tolist() for segment in ax.collections[0].get_segments()]
    assert whiskers == [list(draws.interval(round(40 * share), 40)) for share in good]


def test_new_axes_come_from_pyplot_and_an_error_leaves_none(graphs):
    from matplotlib import pyplot

    pyplot.close("all")
    with pytest.raises(InputError):
        plot_scaling([])
    assert pyplot.get_fignums() == []
    assert plot_routines(graphs[0][0]).figure is pyplot.gcf()
    pyplot.close("all")


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda rows: plot_scaling(rows, "time"), "the meter must be one of"),
        (lambda rows: plot_scaling(rows[0]), "rows as sweep"),
        (lambda rows: plot_scaling([rows[0] | {"status": "failed"}]), "no point of the sweep"),
        (lambda rows: plot_scaling([rows[0] | {"steps": "many"}]), "has 'many' for steps"),
        (lambda rows: plot_scaling([rows[0] | {"n": "4"}]), "damaged"),
        (lambda rows: plot_scaling(rows, bound=100), "a function of n"),
        (lambda rows: plot_scaling(rows, bound=lambda n: math.nan), "not nan"),
        (lambda rows: plot_scaling(rows, bound=lambda n: 1 / (n - 4)), "fails at n = 4"),
        (lambda rows: plot_scaling(rows, program=len), "program of your own"),
        (lambda rows: plot_scaling(rows, ax=[]), "one matplotlib Axes"),
        (lambda rows: plot_tradeoff("stconn", 4, 1, algorithm="bfs"), "borrows nothing"),
        (lambda rows: plot_tradeoff("stconn", 4, range(1, 99)), "at most 64"),
        (lambda rows: plot_tradeoff("stconn", 5, 2, measured=rows), "no finished row"),
        (lambda rows: plot_tradeoff("stconn", 4, 2, edges=13), "at most 12 edges"),
        (lambda rows: plot_tradeoff("formula", 4), "no option `classes`"),
        (lambda rows: plot_frontier("formula", 4), "one algorithm only"),
        (lambda rows: plot_frontier("lcs", 4, algorithm="kiyomi"), "varies the algorithm"),
        (lambda rows: plot_frontier(lambda n, algorithm: None, 4), "name your program's"),
        (lambda rows: plot_crossover(n=2**20000), "at most 2"),
        (lambda rows: plot_crossover("tree-evaluation"), "judged by its total space"),
        (lambda rows: plot_routines(rows), "one finished row"),
        (lambda rows: plot_representatives(16), "any U serves"),
        (lambda rows: plot_representatives(walk_length=6), "power of two"),
    ],
)
def test_bad_input_is_named(draw, cause, graphs):
    with pytest.raises(InputError, match=cause):
        draw(graphs[0])


def test_endless_draws_are_refused():
    with pytest.raises(OverBudget, match="too long"):
        plot_representatives(2**4096)


@pytest.mark.parametrize(
    ("name", "opening"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")]
)
def test_a_picture_replaces_an_earlier_one(name, opening, tmp_path):
    (file := tmp_path / name).write_bytes(opening)
    with pytest.raises(KeyboardInterrupt), Picture(Look(file)).panels():
        raise KeyboardInterrupt
    assert file.read_bytes() == opening
    with Picture(Look(file)).panels() as (ax,):
        ax.plot([1, 2])
    assert file.read_bytes().startswith(opening) and file.stat().st_size > 1000
    assert list(tmp_path.iterdir()) == [file]


def test_a_picture_replaces_nothing_else(tmp_path, graphs, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rows.png").write_bytes(graphs[1].read_bytes())
    Path("tape.png").write_bytes(b"\x89PNG")
    Path("link.png").symlink_to("tape.png")
    Path("folder.png").mkdir()
    for name, cause in {
        "a.jpg": "must end in .png",
        "rows.png": "is no picture",
        "folder.png": "is no picture",
        "link.png": "is an input",
        "unwritten.png": "is an input or a sweep file",
        "gone/a.png": "cannot write",
    }.items():
        with pytest.raises(InputError, match=cause):
            Picture(Look(Path(name)), ["tape.png", "./unwritten.png"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["tradeoff", "OWN", "--classes", "1,2"], ["own, plain at n = 8", "C = 2", "measured"]),
        (["frontier", "OWN"], ["wrong", "work bits", "catalytic bits", "measured"]),
        (["routines", "OWN", "--n", "3"], ["own at n = 3", "own steps"]),
        (["routines", "OWN", "--meter", "work-bits"], ["one frame of its own"]),
        (["crossover", "OWN", "lcs", "--n", "2^6"], ["own: not below n", "LCS: not below n"]),
        (["representatives", "--hashes", "2", "--trials", "3"], ["share of 3 draws"]),
        (["scaling", "ROWS", "--meter", "work-bits"], ["work bits", BFS, "bound"]),
    ],
    ids=lambda value: value[0],
)
def test_each_command_draws_in_a_column(arguments, words, own, graphs, command, monkeypatch):
    faults, save = [], Figure.savefig

    def saving(figure, *file, **how):
        save(figure, *file, **how)
        figure.draw_without_rendering()
        faults.append(illegible(figure))

    monkeypatch.setattr(Figure, "savefig", saving)
    given = [{"OWN": own, "ROWS": graphs[1]}.get(word, word) for word in arguments]
    command("plot", *given, "-o", "a.svg", "--size", "3.3x2.4")
    text = Path("a.svg").read_text()
    assert [word for word in words if word not in text] == [] and faults == [[]]
    assert 'width="237.6pt" height="172.8pt"' in text


def test_a_sweep_draws_your_bounds(own, command):
    command("sweep", own, "--n", "2,4", "--workers", 1, "--engine", "reference", "--plot", "a.svg")
    text = Path("a.svg").read_text()
    words = (
        "measured",
        "predicted",
        "bound",
        "catalytic bits",
        r"bound: steps ≤ 1000 n &amp; $ε_1",
    )
    assert [word for word in words if f"<!-- {word} -->" not in text] == []


def test_a_sweep_checks_the_picture_before_it_measures(command, tmp_path):
    error = command("sweep", "lcs", "--n", 2, "-o", "a.png", "--plot", "a.png", status=2)
    assert "sweep file" in error and list(tmp_path.iterdir()) == []


def test_settings_and_given_axes_are_followed_and_left_alone(graphs):
    theirs = {"font.size": 7, "lines.markersize": 3, "axes.prop_cycle": "cycler(color='rg')"}
    with matplotlib.rc_context(theirs | {"legend.loc": "lower right"}):
        before, ax = dict(matplotlib.rcParams), Figure(layout="constrained").add_subplot()
        ax.set_title("mine")
        plot_scaling(graphs[0], ax=ax)
        assert dict(matplotlib.rcParams) == before
    texts = [ax.xaxis.label, *ax.get_xticklabels(), *ax.get_legend().get_texts()]
    assert {text.get_fontsize() for text in texts} == {7}
    marks = [(line.get_color(), line.get_markersize()) for line in lines(ax, "measured").values()]
    assert marks == [("r", 3), ("g", 3)]
    assert ax.get_title() == "mine" and ax.spines["top"].get_visible()
    assert ax.bbox.contains(*ax.get_legend().get_window_extent().p0)


def test_the_options_come_before_the_settings(graphs, command):
    theirs = {"savefig.bbox": "tight", "axes.labelsize": 20, "svg.fonttype": "none"}
    look = ("--size", "8.382x6.096cm", "--font-size", 7, "--title", "Mine")
    with matplotlib.rc_context(theirs):
        before = dict(matplotlib.rcParams)
        note = command("plot", "scaling", graphs[1], "-o", "a.svg", *look)
        assert dict(matplotlib.rcParams) == before
    text = Path("a.svg").read_text()
    assert 'width="237.6pt" height="172.8pt"' in text and "no room for work_bits" in note
    assert re.search(r" 7px[^>]*>steps<", text) and ">Mine<" in text and ">Connectivity" not in text
    with Picture(Look(Path("a.png"), COLUMN)).panels():
        pass
    assert struct.unpack(">II", Path("a.png").read_bytes()[16:24]) == (990, 720)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--size 3.3", "such as 3.3x2.4"),
        ("--size 0x2", "1 to 40 inches"),
        ("--font-size nan", "from 4 to 72"),
        (r"--title $\wrong$", "the title cannot be typeset"),
        ("--size 1x1 --font-size 40", "leaves no room"),
        ("-o a.pgf", "needs TeX"),
    ],
)
def test_a_bad_look_is_named(arguments, cause, graphs, command, monkeypatch):
    monkeypatch.setenv("PATH", "")
    error = command("plot", "scaling", graphs[1], "-o", "a.png", *arguments.split(), status=2)
    assert cause in error and not list(Path().iterdir())


def test_pdflatex_sets_a_pgf(graphs, command):
    need_tex()
    need(subprocess.call(["kpsewhich", "pgf.sty"]) == 0, "no figure was compiled: TeX lacks pgf")
    command(
        "plot", "scaling", graphs[1], "-o", "a.pgf", "--size", "3.3x2.4", "--title", "5% & $n$ ε"
    )
    document = r"\documentclass{article}\usepackage{pgf}\begin{document}\input{a.pgf}\end{document}"
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-draftmode", document], capture_output=True, input=b""
    )
    assert done.returncode == 0, done.stdout[-500:]
    assert r"5\% \& $n$ \ensuremath{\varepsilon}" in Path("a.pgf").read_text()


def test_the_functions_load_without_matplotlib():
    names = ", ".join(name for name in analysis.__all__ if name.startswith("plot_"))
    code = f"import sys; from catalytic.analysis import {names}; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
