"""What differs on other systems, as far as it can be simulated."""

import os
import subprocess
import sys
from pathlib import Path
from queue import SimpleQueue

import pytest
from command_line import COMMAND, catalytic, in_a_new_process

from catalytic import analysis
from catalytic.analysis.sweeps import local
from catalytic.cli.streams import _spelled

ROOT = Path(__file__).parent.parent
SWEEP = "sweep", "lcs", "--n", "1..4", "--engine", "reference", "--algorithm", "two-row"


@pytest.mark.parametrize(
    ("package", "binding", "cause"),
    [
        ("raise ModuleNotFoundError('llvmlite')", "", "it is not installed"),
        ("__version__ = '0.44.0'", "", "version 0.44.0 is installed"),
        ("__version__ = '0.45.1'", "raise OSError('no library')", "does not load (no library)"),
    ],
)
def test_beside_a_broken_llvmlite_the_quick_engine_works(tmp_path, package, binding, cause):
    (folder := tmp_path / "llvmlite").mkdir()
    (folder / "__init__.py").write_text(package)
    (folder / "binding.py").write_text(binding)
    for arguments in ("run", "lcs", "ab", "b"), ("sweep", "lcs", "--n", "2"):
        message = in_a_new_process(*arguments, status=1, cwd=tmp_path).stderr
        assert cause in message and "pip install" in message and "--engine quick" in message
    assert analysis.read_sweep(tmp_path / "sweep-lcs.jsonl") == []
    done = in_a_new_process("run", "lcs", "a", "a", "--engine", "quick", cwd=tmp_path)
    assert done.stdout.split()[:2] == ["answer", "1"]


def test_help_spells_out_what_the_code_page_lacks():
    narrow = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "encoding": "cp1252"}
    text = " ".join(in_a_new_process("run", "stconn", "--help", **narrow).stdout.split())
    assert "The epsilon in" in text and "The beta that" in text and "\\u" not in text


def test_every_symbol_in_the_source_has_a_spelling():
    folders = "catalytic", "machine", "programs", "analysis"
    files = (file for folder in folders for file in (ROOT / folder).rglob("*.py"))
    # This one lists letters that it may meet in a user's text, and prints none of them.
    files = (file for file in files if file != ROOT / "analysis/tables/tex.py")
    used = {letter for file in files for letter in file.read_text("utf-8")}
    used -= set("＝＋－＠")  # looked for at the start of a spreadsheet's cell
    used -= set("⋅∙∗＊′𝑥")  # and in a formula
    lacking = [letter for letter in used if not letter.encode("cp1252", "ignore")]
    assert [letter for letter in lacking if "\\" in _spelled(letter)] == []
    assert _spelled("я") == "\\u044f"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("arguments", ["--help", "run lcs a b", "disassemble lcs ab b"])
def test_a_full_disk_on_standard_output(arguments):
    with open("/dev/full", "w") as full:
        pipes = {"stdout": full, "stderr": subprocess.PIPE}
        done = subprocess.run([*COMMAND, *arguments.split()], text=True, **pipes)
    assert done.stderr == "error: the output cannot be written: No space left on device\n"
    assert done.returncode == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_sweep_that_fills_the_disk_keeps_its_rows_and_resumes(tmp_path):
    import resource

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size * 5 // 8,) * 2)

    catalytic(*SWEEP, "-o", whole := tmp_path / "whole.jsonl")
    size, file = whole.stat().st_size, tmp_path / "rows.jsonl"
    # Python would write its byte code cut short, for every later process to trip over.
    how = {"preexec_fn": small_disk, "env": os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}}
    message = in_a_new_process(*SWEEP, "-o", file, status=2, **how).stderr
    assert "rows.jsonl cannot be written" in message and "resumes" in message
    kept = file.read_bytes()
    assert kept.count(b"\n") == 2 and kept.endswith(b"\n")
    catalytic(*SWEEP, "-o", file)
    assert file.read_bytes().startswith(kept) and len(analysis.read_sweep(file)) == 4


def test_a_tilde_that_the_shell_left_is_the_home_folder(tmp_path):
    import matplotlib

    home = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    how = {"env": os.environ | home | {"MPLCONFIGDIR": matplotlib.get_cachedir()}}
    in_a_new_process(*SWEEP, "-o", "~/rows.jsonl", **how)
    in_a_new_process("plot", "scaling", "~/rows.jsonl", "-o", "~/rows.svg", **how)
    assert len(analysis.read_sweep(tmp_path / "rows.jsonl")) == 4
    assert (tmp_path / "rows.svg").read_text("utf-8").startswith("<?xml")
    refused = in_a_new_process(
        *SWEEP, "-o", "~/new.svg", "--plot", tmp_path / "new.svg", status=2, **how
    )
    assert "is an input or a sweep file" in refused.stderr


def test_a_sweep_never_waits_without_a_timeout(monkeypatch):
    """On Windows, Ctrl-C does not end such a wait."""
    timeouts = []

    class Watched(SimpleQueue):
        def get(self, timeout=None):
            timeouts.append(timeout)
            return super().get(timeout=timeout)

    monkeypatch.setattr(local, "SimpleQueue", Watched)
    assert analysis.sweep("lcs", 1, engine="reference")[0]["correct"]
    assert timeouts and all(timeout is not None and timeout < 1 for timeout in timeouts)


def test_on_windows_a_worker_is_out_of_the_reach_of_ctrl_c(monkeypatch):
    flags, start = [], subprocess.Popen

    def started(*arguments, creationflags=0, **options):
        flags.append(creationflags)
        return start(*arguments, **options)

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    monkeypatch.setattr(subprocess, "Popen", started)
    assert analysis.sweep("lcs", 1, engine="reference")[0]["correct"]
    assert flags == [512]
