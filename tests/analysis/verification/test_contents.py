"""The claim about all register contents."""

import random

import pytest
from generated_programs import load

from catalytic import Fault, Machine
from catalytic.analysis import verify
from catalytic.programs.catalog import problem_named

pytestmark = pytest.mark.usefixtures("without_solver")

CLAIM = "all register contents"
PROGRAM = """
work = Shared(p=range(2, 2**31), kept=range(2**31))
r = allocate(3, work.p)

@subroutine
def multiply(out: Register, x: Register, scratch: Register):
    out -= 5 * scratch
    scratch += 3 * x
    out += 5 * scratch
    scratch -= 3 * x

@driver
def main():
    work.p = 1_000_000_007
    with r.prepared():
        before = r[0]
{body}
"""
RIGHT = "with multiply(r[0], r[1], r[2]):\n    output((r[0] - before - 15 * r[1]) % work.p)"


def program(body):
    text = "\n".join(f"        {line}" for line in body.split("\n"))
    return load(PROGRAM.format(body=text))["main"]


def claim_of(found):
    return next((claim for claim in found.claims if claim.name == CLAIM), None)


@pytest.mark.parametrize(
    ("name", "n", "options"),
    [
        ("edit-distance", 3, {}),
        ("edit-distance", 2, {"method": "crr"}),
        ("lcs", 3, {"paper": True}),
        ("frechet", 4, {"classes": 2}),
        ("grid", 40, {"paper": True}),
        ("stconn", 4, {"paper": True}),
        ("stconn", 5, {"deterministic": True}),
        ("stconn", 5, {"algorithm": "cook-pyne"}),
        ("formula", 6, {}),
    ],
)
def test_it_is_proved_for_every_catalytic_algorithm(name, n, options):
    family = "disconnected" if options.get("deterministic") else "random"
    instance = problem_named(name).sample(n, random.Random(1), family)
    found = verify(name, *instance, samples=1, seed=1, tape="mixed", **options)
    assert claim_of(found).verdict == "proved" and found.verdict == "sampled"


@pytest.mark.parametrize("engine", ["native", "reference"])
def test_it_is_proved_for_a_users_program(engine):
    assert claim_of(verify(program(RIGHT), samples=1, engine=engine)).verdict == "proved"


# One sample is the tape of zeros, on which none of these goes wrong.
@pytest.mark.parametrize(
    ("body", "error"),
    [
        (RIGHT.replace("15", "14"), "the answer is"),
        ("multiply(r[0], r[1], r[2])", "not restored"),
        ("output(r[0] - r[1])", "the answer is"),
    ],
)
def test_a_tau_that_does_not_cancel_gets_a_counterexample(body, error):
    found = verify(main := program(body), samples=1, tape="zeros")
    claim, zeros = claim_of(found), Machine(main, tape="zeros").run()
    assert claim.verdict == found.claims[-1].verdict == "failed"
    assert found.verdict == "failed" and error in claim.counterexample.error
    try:
        assert Machine(main, tape=claim.counterexample.tape).run().output != zeros.output
    except Fault:
        assert error == "not restored"


# Each of these goes wrong on contents that no sample is likely to hold.
@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("output(r[1] == 123_456)", "is tested"),
        ("if r[1] == 123_456:\n    r[0] += 1", "steers control"),
        ("x = variable(range(10**9), (r[1] + 7777) % work.p)", "may not fit"),
        ("output(r.tape[0, 30] == 123_456)", "raw bits"),
        ("r[0] += (r[1] + 7777) % work.p // 999_999_999", "no polynomial"),
        (
            "work.kept = r[0]\nwork.p = 1_000_000_009\noutput((work.kept - r[0]) % work.p)",
            "after its registers have gone",
        ),
    ],
)
def test_what_cannot_be_followed_is_not_proved(body, reason):
    found = verify(program(body), samples=1, tape="zeros", acceptable=lambda *_: True)
    assert claim_of(found) is None and reason in found.unproved[CLAIM]


def test_an_answer_that_may_depend_on_the_tape_is_no_failure():
    found = verify(program("output(r[1])"), samples=2, acceptable=lambda *_: True)
    assert found.passed and "written to the output" in found.unproved[CLAIM]
