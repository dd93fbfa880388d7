import random
from array import array

import pytest
from affine_programs import AffineGenerator
from forwarding import compare
from generated_programs import FUZZ, load

from catalytic.machine import Limits, assemble
from catalytic.machine.forward import algebra, forwarder, workspace
from catalytic.machine.forward import policy as policy
from catalytic.machine.native.records import Words


def generated(seed, wild=False):
    return assemble(load(AffineGenerator(random.Random(seed), wild).program())["main"])


@pytest.mark.parametrize("seed", range(16 * FUZZ))
def test_affine_programs_are_passed_over_exactly(seed, eager, monkeypatch):
    if seed % 8 == 0:
        monkeypatch.setattr(policy, "WARM", -1)  # so every tracer is optimised
    machine, ended = compare(generated(seed), seed)
    assert not ended or "limit" in ended[1]
    assert machine.state.passed_steps > machine.steps / 8


@pytest.mark.parametrize("seed", range(20 * FUZZ))
def test_other_programs_end_in_the_same_fault_or_limit(seed, eager):
    rng = random.Random(seed)
    work, catalytic = rng.choice([None, None, None, 1170]), rng.choice([None, None, None, 1500])
    machine, ended = compare(generated(seed, wild=True), seed, Limits(100_000, work, catalytic))
    assert machine.halted or ended


@pytest.mark.parametrize("words", [4700, 6000])
def test_a_full_memory_changes_nothing(words, eager, monkeypatch):
    monkeypatch.setattr(workspace, "ARENA_WORDS", words)
    machine, _ = compare(generated(2), 2)
    assert machine._native._forwarder.working.generation > 8
    assert machine.state.passed_steps < machine.steps


def test_memory_grows_as_it_is_needed(eager, monkeypatch):
    monkeypatch.setattr(workspace, "FIRST_WORDS", 4100)
    space = compare(generated(2), 2)[0]._native._forwarder._space
    assert 4100 < space._held() < 10**6


@pytest.mark.parametrize("part", ["factor", "counts", "peaks", "words"])
def test_a_wrong_summary_is_caught(part, eager, monkeypatch):
    supervised, lowest_bit = forwarder.Forwarder.supervised, array("q", [1] + [0] * 9)

    def spoiling(self, *arguments):
        result, d = supervised(self, *arguments), self.working
        items = [algebra.Block(head) for head in d.buckets.first(d.items and d.mask + 1) if head]
        shapes = {int(d.shapes[code.index]) for code in self.policy.scope.summarised}
        for summary in (forwarder.Summary(item) for item in items if item.key[0] in shapes):
            if part == "factor" and summary.term_count:
                summary.terms.factor = (summary.terms.factor + 1) % d.modulus
            elif part == "words":
                summary.words = lowest_bit.buffer_info()[0]
            elif part != "factor":
                Words(getattr(summary, part))[0] += 1000 if part == "peaks" else 1
        return result

    compare(program := generated(3), 3)
    monkeypatch.setattr(forwarder.Forwarder, "supervised", spoiling)
    with pytest.raises(AssertionError):
        compare(program, 3)


def test_without_the_memory_it_steps(eager, monkeypatch):
    monkeypatch.setattr(workspace, "MOST_TERMS", 1 << 55)
    with pytest.warns(UserWarning, match="fast-forward cannot start"):
        assert compare(generated(2), 2)[0].state.passed_steps == 0
