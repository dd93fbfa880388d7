"""Runs that stepping cannot reach, against plain solutions, closed forms and predictions."""

import json
import os
import signal
import threading

import networkx as nx
import numpy as np
import pytest
from command_line import catalytic as command
from forwarding import measured, sample_job
from rapidfuzz.distance import Levenshtein
from walk_counts import EDGES, SOURCE, P, steps_of, walks

import catalytic
from catalytic import Machine, OverBudget
from catalytic.analysis import budget, read_sweep, sweep
from catalytic.analysis.measure import measure, start
from catalytic.analysis.plots.rows import reading
from catalytic.machine import Limits


@pytest.mark.parametrize(
    ("n", "family", "options"),
    [(34, "path", {"paper": True}), (20, "disconnected", {"paper": True}), (300, "dag", {})],
)
def test_connectivity_agrees_with_networkx_and_with_the_lemmas_counts(n, family, options):
    job = sample_job("stconn", n, family, **options)
    result, (vertices, edges, s, t) = measured(job, tape="mixed"), job.instance
    graph = nx.DiGraph(edges)
    graph.add_nodes_from(vertices)
    assert result.answer == nx.has_path(graph, s, t)
    sizes = result.parameters
    shorts, classes = 4 * sizes["sparse_vertices"] ** 2, sizes["classes"]
    assert result.counters["short_calls"] == shorts
    each = 4 * classes**2 * (4 * classes) ** sizes["short_levels"]
    assert result.counters["base_cases"] == shorts * each


def test_edit_distance_with_the_papers_classes_agrees_with_rapidfuzz():
    job = sample_job("edit-distance", 24, paper=True, fewer_primes=True)
    assert measured(job, tape="ones").answer == Levenshtein.distance(*job.instance)


def test_a_grid_has_the_weight_of_a_dynamic_program_and_the_closed_count():
    job = sample_job("grid", 512, classes=1)
    result = measured(job)
    assert result.answer == job.solve() and result.counters["base_cases"] == 4 * 512**2


def test_a_recursive_function_is_passed_over_too():
    job = sample_job("stconn", 64, "disconnected", algorithm="savitch")
    result = measure(job)
    assert result.answer is False and result.passed_over["steps"] > 10**11


def matrix_walks(levels):
    step = np.eye(5, dtype=object)
    for u, v in EDGES:
        step[u, v] = 1
    for _ in range(levels):
        step = step @ step % P
    return step[0, 4]


@pytest.mark.parametrize("levels", [25, 27, 40, 100])
def test_counts_beyond_a_word_are_exact(levels):
    result = catalytic.run(walks(levels), tape="mixed")
    assert result.answer == [matrix_walks(levels)]
    assert result.routines["push"].calls == 4 * 4**levels
    assert (
        result.steps == steps_of(levels, "mixed") == sum(r.steps for r in result.routines.values())
    )


def test_a_step_limit_beyond_a_word_is_met_exactly():
    limit = 2**70 + 12345
    machine = Machine(walks(36), limits=Limits(steps=limit))
    with pytest.raises(OverBudget, match=f"limit of {limit:,} steps"):
        machine.run()
    assert machine.steps == sum(machine.state.executed) == limit
    # Going on from an earlier stop, step by step, leads to the same state.
    other = Machine(machine.program).run(limit - 5000)
    other.engine = "reference"
    assert other.run(limit).state == machine.state


def test_json_and_sweeps_keep_large_counts(tmp_path):
    (file := tmp_path / "walks.py").write_text(f"{SOURCE}\nmain = program(40)\n")
    report = json.loads(command("run", file, "--json").stdout)
    assert report["steps"] == steps_of(40) and report["passed_over"]["steps"] > 2**80
    text = command("run", file).stdout
    assert f"{steps_of(40):,} steps" in text and "99.99% of the steps" in text
    assert "steps were run" in text

    sweep(walks, [25, 40], output=tmp_path / "rows.jsonl", workers=1)
    rows = read_sweep(tmp_path / "rows.jsonl")
    assert [int(row["steps"]) for row in rows] == [steps_of(25), steps_of(40)]
    assert reading(rows[1], "steps") == float(steps_of(40))


def test_the_flag_turns_it_off_and_changes_no_meter():
    arguments = "run", "stconn", "examples/data/edges.txt", 1, 6, "--seed", 1, "--json"
    sizes = "--walk-length", 8, "--classes", 4, "--prime", 101
    fast, slow = (
        json.loads(command(*arguments, *sizes, flag).stdout)
        for flag in ("--fast-forward", "--no-fast-forward")
    )
    assert fast.pop("passed_over")["calls"] > 0 == slow.pop("passed_over")["calls"]
    assert fast | {"seconds": 0} == slow | {"seconds": 0}


def test_the_budget_goes_by_the_work_that_the_engine_does():
    job = sample_job("stconn", 64, paper=True)
    assert budget.time_limit(job, "native") > budget.BUDGET_SECONDS
    with pytest.raises(OverBudget, match="days on the native engine"):
        budget.time_limit(job, "native", fast_forward=False)
    for name, n, options in [
        ("stconn", 10_000, {}),
        ("stconn", 256, {"paper": True}),
        ("grid", 255, {"classes": 32}),
        ("frechet", 200, {"paper": True}),
        ("edit-distance", 80, {"paper": True}),
        ("edit-distance", 160, {}),
        ("tree-evaluation", 8, {}),
    ]:
        assert budget.time_limit(sample_job(name, n, **options), "native")
    for name, n in (("edit-distance", 300), ("random-walk", 10**5)):
        with pytest.raises(OverBudget, match="--max-steps"):
            budget.time_limit(sample_job(name, n), "native")


def test_a_job_that_needs_fast_forward_is_refused_if_that_cannot_start(monkeypatch):
    monkeypatch.setattr("catalytic.machine.forward.workspace.MOST_TERMS", 1 << 55)
    with pytest.raises(OverBudget, match=r"fast-forward cannot start.*--max-steps"):
        measure(sample_job("edit-distance", 60))


@pytest.mark.parametrize("engine", ["native", "reference"])
def test_an_endless_loop_is_stopped_by_the_clock(engine, monkeypatch):
    work = catalytic.Shared(x=range(2))

    @catalytic.driver
    def endless():
        while True:
            work.x ^= 1

    monkeypatch.setattr(budget, "BUDGET_SECONDS", 0.2)
    with pytest.raises(OverBudget, match=r"limit of 0\.2 seconds.*--max-steps"):
        catalytic.run(endless, engine=engine)


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_ctrl_c_in_the_middle_of_a_call_leaves_a_machine_that_goes_on():
    job = sample_job("stconn", 600, prime=65521)
    machine, heard = start(job), []

    def progress(steps):
        heard.append(steps)
        if steps > machine.steps:  # inside a call that is being passed over
            threading.Thread(target=os.kill, args=(os.getpid(), signal.SIGINT)).start()

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("catalytic.machine.machine._BETWEEN_REPORTS", 0)
        machine.run(progress=progress)
    assert heard == sorted(heard) and machine.steps == sum(machine.state.executed)
    assert machine.run().state == start(job).run().state
