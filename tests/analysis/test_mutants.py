"""`check` fails for mutants of every built-in algorithm."""

import pytest
from attrs import evolve
from generated_programs import load

from catalytic import driver
from catalytic.analysis import check
from catalytic.analysis.checks.check import _built_in
from catalytic.analysis.checks.runs import no_faults, sampled
from catalytic.analysis.checks.verdicts import judge
from catalytic.machine import assemble
from catalytic.programs.catalog import NAMES, problem_named
from catalytic.programs.problem import Problem

ALGORITHMS = [(name, each) for name in NAMES for each in problem_named(name).algorithms or [None]]


def experiment_of(name, algorithm):
    first = (problem_named(name).algorithms or [None])[0]
    return next(
        each
        for each in _built_in(name, False)
        if getattr(each.observe, "func", None) is sampled
        and (each.observe.args, each.observe.keywords.get("algorithm", first))
        == ((name,), algorithm)
    )


def is_rejected(experiment, mutate, monkeypatch):
    honest = Problem.job
    monkeypatch.setattr(
        Problem,
        "job",
        lambda *a, **k: evolve(job := honest(*a, **k), encoding=mutate(job.encoding)),
    )
    claims = [c for c in experiment.claims if c.quantity == "wrong answers"] + [no_faults("")]
    for n, options in sorted(experiment.settings, key=lambda s: (s.options.get("paper", 0), s.n)):
        seen = list(experiment.observe(n, **options))
        if not all(judge(claim, seen).passed for claim in claims):
            return True
    return False


def saying(change):
    """The first word of the output is the answer."""
    return lambda encoding: evolve(
        encoding, decode=lambda out: encoding.decode([change(out[0]), *out[1:]])
    )


@pytest.mark.parametrize(("name", "algorithm"), ALGORITHMS)
@pytest.mark.parametrize("kind", ["always yes", "always no", "off by one"])
def test_a_wrong_answer_is_rejected(name, algorithm, kind, monkeypatch):
    changes = {
        "always yes": lambda word: 1,
        "always no": lambda word: 0,
        "off by one": lambda word: word ^ 1,
    }
    if (name, kind) == ("random-walk", "off by one"):  # one more arrival is within the error
        changes[kind] = lambda word: word + word // 4 + 1
    assert is_rejected(experiment_of(name, algorithm), saying(changes[kind]), monkeypatch)


@pytest.mark.parametrize(
    ("name", "algorithm"),
    [
        (n, a)
        for n, a in ALGORITHMS
        if problem_named(n).plan(3, **{"algorithm": a} if a else {}).program.catalytic_bits
    ],
)
def test_a_register_left_changed_is_rejected(name, algorithm, monkeypatch):
    def careless(encoding):
        program = assemble(honest := encoding.plan.build())
        tape = next(i.bank for i in program.instructions if i.bank).tape

        @driver
        def main():
            honest()
            tape[0] ^= 1

        return evolve(encoding, plan=evolve(encoding.plan, build=lambda: main))

    assert is_rejected(experiment_of(name, algorithm), careless, monkeypatch)


def test_a_wrong_no_within_its_bound_passes_and_one_beyond_it_does_not(monkeypatch):
    experiment = experiment_of("stconn", "cook-pyne")
    experiment = experiment._replace(settings=[experiment.settings[0]._replace(n=6)])

    def unlucky(primes):
        return lambda e: evolve(
            e, decode=lambda out: e.decode([0, *out[1:]] if primes(out[-1]) else out)
        )

    first = experiment.observe(6).__next__().found.details["prime"]
    with monkeypatch.context() as patch:
        assert not is_rejected(experiment, unlucky(lambda p: p == first), patch)
    assert is_rejected(experiment, unlucky(lambda p: p == first or p % 4 == 1), monkeypatch)


def test_a_branch_that_only_a_tape_of_zeros_takes_is_checked():
    source = """
def program(n):
    tape = Tape(2 * n)
    @driver
    def main():
        if tape[0, n] == tape[n, n] == 0:
            tape[n] ^= 1
    return main
"""
    held, spoiled = check(load(source)["program"], [20], bounds={"steps": lambda n: 99})
    assert held.passed and not spoiled.passed and "on a tape of zeros" in spoiled.why
