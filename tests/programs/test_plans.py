import random

import pytest

from catalytic import driver, function, output
from catalytic.analysis.budget import expected_steps
from catalytic.analysis.measure import measure
from catalytic.machine import assemble
from catalytic.programs import crr_bit
from catalytic.programs.catalog import problem_named

FRONTIER = [
    ("edit-distance", {"weights": [1, 2, 3]}),
    ("edit-distance", {"method": "crr"}),
    ("lcs", {"counts": True}),
    ("lcs", {"method": "crr"}),
    ("frechet", {}),
    ("frechet", {"search": "values"}),
    ("grid", {}),
]
YARDSTICKS = [
    (name, {"algorithm": algorithm})
    for name in ("lcs", "frechet")
    for algorithm in ("two-row", "kiyomi")
]


def words_double_with_log_n(program_of):
    """Whether the shared words and one frame of each routine are as wide as a multiple of log n."""
    programs = (program_of(2**2048), program_of(2**4096))
    small, large = (p.shared_bits + sum(code.frame_bits for code in p.codes) for p in programs)
    return 100 * large <= 201 * small  # with room for terms in log log n


@pytest.mark.parametrize(("name", "options"), FRONTIER + YARDSTICKS, ids=str)
def test_only_the_frontier_keeps_its_words_logarithmic(name, options):
    logarithmic = words_double_with_log_n(lambda n: problem_named(name).plan(n, **options).program)
    assert logarithmic == ((name, options) in FRONTIER)


def test_reading_a_bit_keeps_its_words_logarithmic():
    @function
    def residue(i: int, p: int) -> int:
        return 5 % p

    def program_of(n):
        bit = crr_bit(n, residue)

        @driver
        def main():
            output(bit(n - 1))

        return assemble(main)

    assert words_double_with_log_n(program_of)


@pytest.mark.parametrize(("name", "options"), FRONTIER + YARDSTICKS, ids=str)
def test_a_sample_runs_on_the_plan_for_its_size_near_the_predicted_steps(name, options):
    problem = problem_named(name)
    plan = problem.plan(5, **options)
    for family in problem.families:
        instance = problem.sample(5, random.Random(1), family)
        job = problem.job(*instance, **options)
        result = measure(job)
        assert job.plan is plan and result.answer == problem.solve(*instance, **options)
        if family == "random":
            assert result.steps / 3 < expected_steps(job) < result.steps * 3
