"""For each row of `check`, a wasteful or wrong program that it rejects.

No waste is derived from a bound. test_check.py shows that the programs pass without it.
"""

import ast
import sys
from typing import NamedTuple

import pytest
from attrs import evolve

from catalytic import Array, Shared, bits, output, random_bits, variable
from catalytic.analysis.checks.check import _PAPER
from catalytic.analysis.checks.headline import headline
from catalytic.analysis.checks.verdicts import at, judge
from catalytic.machine.language.statements import Statements
from catalytic.programs.connectivity import primes_program as primes
from catalytic.programs.connectivity import settings
from catalytic.programs.connectivity.frontier_shape import FrontierShape
from catalytic.programs.grids.problem import _planned
from catalytic.programs.grids.shape import GridShape
from catalytic.programs.shared.registers_program import Grouping


def starts_with(routine, code):
    """The routine of this name does `code` first. The code may use the size n."""

    def apply(patch, n):
        extra = ast.parse(code).body
        names = {"n": n, "variable": variable, "bits": bits, "output": output}
        names |= {"random_bits": random_bits, "table": tuple(range(n.bit_length()))}

        if "spare" in code:
            names["spare"] = Shared(table=Array(n**4, bits(8)))

        def lower(self, lower=Statements.lower):
            source = self.definition.source
            if self.procedure.name != routine:
                return lower(self)
            for node in (node for statement in extra for node in ast.walk(statement)):
                node.lineno = source.tree.lineno
            tree = ast.FunctionDef(**vars(source.tree) | {"body": extra + source.tree.body})
            self.names |= {name: value for name, value in names.items() if name in used}
            self.definition.source = evolve(source, tree=tree)
            try:
                lower(self)
            finally:
                self.definition.source = source

        used = {getattr(node, "id", None) for part in extra for node in ast.walk(part)}
        patch(Statements, "lower", lower)
        # Python compiled the routine without `code`, so it does not list these as its locals.
        kept, own = {name for name in used if str(name).startswith("kept")}, Statements._own_names
        patch(Statements, "_own_names", lambda self: own(self) | (kept - self.names.keys()))

    return apply


def idles(routine, turns):
    return starts_with(routine, f"for idle in range({turns}): pass")


def hoards(routine, words, values="bits(32)"):
    """Each call of a subroutine keeps these words throughout."""
    return starts_with(routine, "\n".join(f"kept{k} = variable({values})" for k in range(words)))


def has(owner, name, change):
    """A constant, a function's result or a property is changed."""

    def apply(patch, n):
        old = getattr(owner, name)
        if isinstance(old, property):
            patch(owner, name, property(lambda self: change(old.fget(self), n)))
        else:
            patch(owner, name, (lambda *a: change(old(*a), n)) if callable(old) else change(old, n))

    return apply


class Control(NamedTuple):
    setting: list
    wastes: list
    rows: dict  # from a statement to the quantities that must fail
    predicted: bool = False

    @property
    def names(self):
        return {
            (statement, quantity, self.predicted)
            for statement, quantities in self.rows.items()
            for quantity in quantities.split(", ")
        }


THRICE_THE_TAPE = has(Grouping, "groups", lambda groups, n: 3 * groups)
FIVE_EVALUATIONS = starts_with(
    "sum_of_alignments", "for again in range(4): grid.total_weight(0, m, m + m, m)"
)
ONE_CLASS, FOUR_CLASSES = at(16, modulus=251), at(15, modulus=251, classes=4)
SMALL_U = at(8, hashes=2, hash_size=1, walk_length=4)

CONTROLS = [
    Control(
        at(16),
        [starts_with("arriving", "with propagate(r_1, r_2, r_3, 0, 0): pass")],
        {"propagation": "base cases, own steps"},
    ),
    Control(
        at(64),
        [hoards("propagate", 1, "range(n)"), THRICE_THE_TAPE],
        {"propagation": "own work bits, catalytic bits"},
    ),
    Control(
        at(8),
        [
            starts_with("long", "with propagate(r_1, r_2, r_3, c_in, c_out): pass"),
            starts_with(
                "short", "with interface(r_in, r_out, 0, 0), interface(r_in, r_out, 0, 0): pass"
            ),
        ],
        {
            "LONG": "calls of SHORT, own steps",
            "SHORT": "base cases, steps",
            "connectivity": "steps",
        },
    ),
    Control(
        at(8),
        [hoards("long_propagate", 2), hoards("short_propagate", 2), THRICE_THE_TAPE],
        {
            "LONG": "own work bits, catalytic bits",
            "SHORT": "work bits",
            "connectivity": "work bits, catalytic bits",
        },
    ),
    Control(
        SMALL_U,
        [THRICE_THE_TAPE, starts_with("first_residue", "for k in range(n * n): random_bits(3)")],
        {"SHORT": "catalytic bits", "connectivity": "random bits"},
    ),
    Control(
        at(4, family="disconnected"),
        [
            starts_with("stconn", "if given.s != given.t: output(1); return"),
            has(primes, "_ODDS", lambda odds, n: odds**3),
        ],
        {"connectivity": "wrong answers, prime bits"},
    ),
    Control(
        at(8),
        [has(FrontierShape, "sparse_size", lambda size, n: 2 * size)],
        {"connectivity": "bits of the count"},
    ),
    Control(at(512), [has(primes, "_ODDS", lambda *_: 20)], {"random prime": "chance of a zero"}),
    Control(
        at(256),
        [has(settings, "paper_hashes", lambda hashes, n: 3 * hashes)],
        {"U": "size, seed bits, random bits"},
    ),
    Control(at(256), [has(settings, "paper_hashes", lambda *_: 1)], {"U": "chance of a miss"}),
    Control(
        at(1024),
        [
            idles("member", "n"),
            starts_with("member", "assert (k << 40) ^ ((k << 41) ^ ((k << 42) ^ (k << 43))) >= 0"),
        ],
        {"U": "steps a member, work bits"},
    ),
    Control(
        ONE_CLASS,
        [starts_with("flow", "with propagate(r_in, r_out, r_mid): pass")],
        {"INNER": "oracle queries, steps", "grid theorem": "oracle queries, steps"},
    ),
    Control(
        ONE_CLASS,
        [starts_with("flow", "spare.table[0] ^= 0")],
        {"address tape": "address bits"},
    ),
    Control(
        ONE_CLASS,
        [
            hoards("inner", 1),
            THRICE_THE_TAPE,
            starts_with("weight", "return 1"),
        ],
        {
            "INNER": "work bits, catalytic bits",
            "grid theorem": "work bits, catalytic bits, wrong answers",
        },
    ),
    Control(
        FOUR_CLASSES,
        [
            starts_with("flow", "with propagate(r_in, r_out, r_mid, 0, 0): pass"),
            starts_with("masked_weight", "for k in range(8): weight(layer, k, 0)"),
        ],
        {
            "OUTER": "base cases, oracle queries, steps",
            "masking oracle": "queries a call, steps a call",
        },
    ),
    Control(
        FOUR_CLASSES,
        [
            hoards("outer", 1, "range(n)"),
            starts_with("masked_weight", "assert layer << n >= 0"),
            THRICE_THE_TAPE,
        ],
        {"OUTER": "own work bits, catalytic bits", "masking oracle": "frame bits"},
    ),
    Control(
        at(1000, modulus=257),
        [THRICE_THE_TAPE, idles("locate", "n // 8"), hoards("heal", 3)],
        {"appendix": "catalytic bits, whole groups, set-up steps, steps an access, work bits"},
    ),
]
CONTROLS.append(
    Control(
        at(16, modulus=257, packing="dense"),
        [
            THRICE_THE_TAPE,
            idles("locate", 200),
            hoards("heal", 3),
        ],
        {"appendix, dense": "catalytic bits, steps an access, work bits"},
    )
)
for title, main, setting in (
    ("edit distance", "edit_distance", at(6, family="disjoint")),
    ("edit distance, crr", "edit_distance", at(4, method="crr", family="disjoint")),
    ("LCS", "lcs", at(6)),
    ("LCS, crr", "lcs", at(4, method="crr", family="disjoint")),
    ("Fréchet distance", "", at(8)),
):
    wrong = starts_with(main, "output(n + 1)") if main else starts_with("frechet_edge", "return 1")
    CONTROLS += [
        Control(setting, [FIVE_EVALUATIONS], {title: "grid evaluations, steps"}),
        Control(
            setting,
            [hoards("inner", 3), THRICE_THE_TAPE, wrong],
            {title: "work bits, catalytic bits, wrong answers"},
        ),
    ]
for experiment in _PAPER:
    if (first := experiment.claims[0]).basis == "predicted":
        graph = first.statement.startswith("connectivity")
        wastes = [
            idles("locate", "n * n" if "deterministic" in first.statement else "n"),
            hoards("long_propagate" if graph else "inner", 1, "range(n)"),
            has(Grouping, "groups", lambda groups, n: n),
            starts_with("heal", "for k in table: assert group != -k - 1"),
            starts_with("prepare", "kept = variable(bits(n.bit_length() * 64))"),
        ]
        rows = {first.statement: "steps, work bits, catalytic bits, instructions, widest word"}
        CONTROLS.append(Control(experiment.settings[:1], wastes, rows, predicted=True))


def name_of(claim):
    return claim.statement, claim.quantity, claim.basis == "predicted"


@pytest.fixture
def patch(monkeypatch):
    """Plans are cached, and a faulty one must neither be missed nor outlive its test."""

    def forget():
        for name, module in list(sys.modules.items()):
            for value in vars(module).values() if name.startswith("catalytic.programs") else ():
                getattr(value, "cache_clear", lambda: None)()

    forget()
    yield monkeypatch.setattr
    forget()


@pytest.mark.parametrize("control", CONTROLS, ids=lambda control: str(control.rows)[:60])
def test_a_wasteful_program_is_rejected(control, patch):
    (experiment,) = (e for e in _PAPER if control.names <= set(map(name_of, e.claims)))
    for waste in control.wastes:
        waste(patch, control.setting[0].n)
    observations = list(experiment._replace(settings=control.setting).observations())
    rows = [judge(c, observations) for c in experiment.claims if name_of(c) in control.names]
    assert [(row.name, row.margin) for row in rows if row.passed] == []


def test_a_run_under_n_fails_with_padding_or_a_wrong_answer(patch):
    short, long = headline(), headline(long=True)
    assert [claim.quantity for claim in long.claims][:2] == ["catalytic bits", "total bits"]
    (setting, *_), claims = short.settings, [evolve(c, when="True") for c in long.claims]
    small = short._replace(settings=at(31, **{**setting.options, "classes": 16}))
    # Even at this size it borrows under n. Its work bits are still far above.
    assert [judge(c, list(small.observations())).passed for c in claims] == [True, False, True]
    has(GridShape, "registers", lambda registers, n: 2 * registers)(patch, 31)
    starts_with("total_weight", "return 0")(patch, 31)
    _planned.cache_clear()
    assert not any(judge(c, list(small.observations())).passed for c in claims)


def test_every_row_has_a_control():
    controlled = {name for control in CONTROLS for name in control.names}
    assert controlled == {name_of(claim) for experiment in _PAPER for claim in experiment.claims}
