"""The rows that an algorithm's description gives it in `check`, and wrong programs that fail them.

The waste is a multiple of what the right program takes, and is never derived from a bound. So at
some setting, each bound must be less than five times the meter.
"""

import pytest
from attrs import evolve

from catalytic import Array, Shared, Tape, bits, driver, output
from catalytic.analysis.checks.library import library
from catalytic.analysis.checks.verdicts import judge
from catalytic.analysis.measure import start
from catalytic.programs.problem import Problem

pytestmark = pytest.mark.parametrize(
    "experiment", list(library()), ids=lambda each: each.claims[0].statement
)


def five_times(main, honest):
    """Does all the work five times, and so fails the rows on steps and on calls."""

    @driver
    def again_and_again():
        for _ in range(5):
            main()

    return again_and_again


def hoarding(main, honest):
    meters = honest.meters()
    last = 5 * meters.catalytic_bits
    work, tape = Shared(hoard=Array(5 * meters.work_bits, bits(1))), Tape(last + 1)

    @driver
    def hoard():
        output(work.hoard[0] + tape[0] + tape[last])

    return hoard


def lying(main, honest):
    """Writes what the right program writes, but for the first word."""
    words = (int(not honest.output[0]), *honest.output[1:])

    @driver
    def lie():
        for word in words:
            output(word)

    return lie


def failed_rows(experiment, setting, wrong):
    right = Problem.sampled

    def sampled(*arguments, **options):
        job = right(*arguments, **options)
        main = wrong(job.plan.build(), honest := start(job, seed=0).run())
        encoding = evolve(job.encoding, plan=evolve(job.plan, build=lambda: main, facts=None))
        if wrong is not lying:
            encoding = evolve(encoding, decode=lambda out: job.encoding.decode(honest.output))
        if wrong is not five_times:
            encoding = evolve(encoding, inputs={})
        return evolve(job, encoding=evolve(encoding, facts=None))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Problem, "sampled", sampled)
        observed = list(experiment.observe(setting.n, **setting.options))
    return {claim.quantity for claim in experiment.claims if not judge(claim, observed).passed}


def test_each_row_holds(experiment):
    observations = list(experiment.observations())
    assert [row for c in experiment.claims if not (row := judge(c, observations)).passed] == []


def never_failed(rows, experiment, wrong):
    for setting in experiment.settings:
        if rows:
            rows = rows - failed_rows(experiment, setting, wrong)
    return rows


def test_a_wasteful_program_fails_each_row_on_resources(experiment):
    rows = {claim.quantity for claim in experiment.claims} - {"wrong answers"}
    space = rows & {"work bits", "catalytic bits"}
    assert not never_failed(rows - space, experiment, five_times)
    assert not never_failed(space, experiment, hoarding)


def test_a_wrong_answer_fails_its_row(experiment):
    assert not never_failed({"wrong answers"}, experiment, lying)
