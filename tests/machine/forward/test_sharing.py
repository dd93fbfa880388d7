"""Symbols, masks and circuits share work among calls. The stepping engine is the judge."""

import random

import pytest
from forwarding import sample_job

from catalytic.analysis.measure import start
from catalytic.machine import native_engine
from catalytic.machine.forward import policy, workspace
from catalytic.machine.forward.build import scope_of
from catalytic.machine.machine import native_engine as engine_of


@pytest.mark.parametrize(
    ("name", "n", "options"),
    [
        ("edit-distance", 6, {"weights": (1, 2, 3)}),
        ("lcs", 5, {"classes": 3}),
        ("grid", 11, {"classes": 3, "modulus": 6}),
        ("grid", 23, {"classes": 7, "modulus": 2, "prune": True}),
        ("stconn", 11, {"walk_length": 4, "classes": 3, "prime": 101}),
    ],
)
def test_every_stop_is_that_of_stepping(name, n, options, eager, monkeypatch):
    monkeypatch.setattr(workspace, "FIRST_WORDS", 4100)
    job, rng = sample_job(name, n, **options), random.Random(n)
    whole, fast, slow = (start(job, seed=2, tape="mixed", fast_forward=x) for x in (1, 1, 0))
    for stop in sorted(rng.sample(range(whole.run().steps), 3)):
        assert fast.run(stop).state == slow.run(stop).state
    assert whole.state == slow.run().state and whole.state.passed_steps > whole.steps / 2


def test_only_a_word_that_is_nothing_but_a_factor_is_a_symbol():
    def symbols(*job, **options):
        code = engine_of(start(sample_job(*job, **options))).code
        return [word.name for word in scope_of(code).symbols]

    assert symbols("edit-distance", 6, weights=(1, 2, 3)) == ["z", "z_insert", "z_delete"]
    assert symbols("frechet", 8) == []  # its limit is compared with distances


def test_the_clock_does_not_change_the_course_of_a_run(monkeypatch):
    # With so little credit, the run goes through attempts, rests and better code.
    for name, value in (("PATIENCE", 10**5), ("TRIAL", 2000), ("WARM", 10**5)):
        monkeypatch.setattr(policy, name, value)
    job, courses = sample_job("grid", 24, classes=4), set()
    for turn in (0.4, 0.001):
        monkeypatch.setattr(native_engine, "TURN", turn)
        machine = start(job)
        machine.expects_gains = bool
        state = machine.run().state
        courses.add((state.passed_calls, state.passed_steps))
    ((calls, steps),) = courses
    assert calls > 4 and 0 < steps < state.steps - 10**6
