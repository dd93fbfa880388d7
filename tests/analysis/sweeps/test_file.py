import codecs
import sys
from pathlib import Path
from types import SimpleNamespace

import pandas
import pytest

from catalytic import InputError
from catalytic.analysis import read_sweep
from catalytic.analysis.sweeps.file import appending
from catalytic.analysis.sweeps.points import Point, blank_row

SAMPLE = Path(__file__).parents[2] / "samples" / "sweep-v1.jsonl"
FIRST, SECOND, *_ = SAMPLE.read_bytes().splitlines(keepends=True)
NEW = blank_row(Point("lcs", 9, {}, "random", 0, "random", "native", None), "crashed")


def test_the_kept_sample_of_version_1_opens_and_its_columns_are_still_written():
    rows = read_sweep(SAMPLE)
    assert [(row["n"], row["status"]) for row in rows] == [
        (2, "ok"),
        (3, "ok"),
        (400, "over budget"),
    ]
    assert list(pandas.read_json(SAMPLE, lines=True).steps[:2]) == [r["steps"] for r in rows[:2]]
    assert set(rows[0]) <= set(NEW)


@pytest.mark.parametrize("cut", [0, 1, 5, 30, 400, len(SECOND) - 2, len(SECOND) - 1])
@pytest.mark.parametrize("before", [b"", FIRST])
def test_a_torn_last_line_is_replaced_and_a_whole_one_is_kept(tmp_path, before, cut):
    (file := tmp_path / "rows.jsonl").write_bytes(before + SECOND[:cut])
    kept = read_sweep(SAMPLE)[0 if before else 1 : 2 if cut == len(SECOND) - 1 else 1]
    with appending(file) as opened:
        assert opened.rows == kept
        opened.append(NEW)
        opened.append(NEW)
    assert read_sweep(file) == [*kept, NEW, NEW]
    assert len(pandas.read_json(file, lines=True)) == len(kept) + 2


@pytest.mark.parametrize("cut", [0, 50])
def test_zeros_left_by_a_power_cut_are_a_torn_line(tmp_path, cut):
    (file := tmp_path / "rows.jsonl").write_bytes(FIRST + SECOND[:cut] + bytes(300))
    assert read_sweep(file) == read_sweep(SAMPLE)[:1]


def test_a_file_that_an_editor_saved_again_is_read(tmp_path):
    text = codecs.BOM_UTF8 + SAMPLE.read_bytes().replace(b"\n", b"\r\n") + b"\r\n"
    (file := tmp_path / "rows.jsonl").write_bytes(text)
    assert read_sweep(file) == read_sweep(SAMPLE)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"n,steps\n1,2\n", "not a sweep file"),
        (b"my notes, with no newline", "not a sweep file"),
        (b'{"a": 1}\n', "not a sweep file"),
        (b"[" * 100_000, "not a sweep file"),
        (bytes(range(256)), "not a sweep file"),
        (FIRST.decode().encode("utf-16"), "UTF-16"),
        (FIRST + SECOND[:50] + b"\n" + FIRST, "line 2: this is no sweep row"),
        (FIRST + b"a remark", "line 2: this is no sweep row"),
        (FIRST.replace(b'"version": 1', b'"version": 2'), "format version 2"),
        (bytes(100), "not a sweep file"),
        ((FIRST + SECOND).replace(b"\n", b"\r"), "not in CR"),
        (FIRST + SECOND.strip() + FIRST.strip(), "line 2: this is no sweep row"),
        (FIRST.replace(b'"family"', b'"kind"'), "no `family`"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_any_other_file_is_refused_and_left_alone(tmp_path, content, message):
    (file := tmp_path / "precious").write_bytes(content)
    with pytest.raises(InputError, match=message), appending(file):
        pass
    assert file.read_bytes() == content


def test_a_path_that_cannot_be_opened_is_named(tmp_path):
    for path in (tmp_path, tmp_path / "no" / "folder.jsonl"):
        with pytest.raises(InputError, match="cannot be opened"), appending(path):
            pass


@pytest.mark.parametrize("platform", sorted({sys.platform, "win32"}))
def test_two_sweeps_cannot_share_a_file(tmp_path, monkeypatch, platform):
    monkeypatch.setattr("catalytic.analysis.sweeps.file.sys", SimpleNamespace(platform=platform))
    file = tmp_path / "rows.jsonl"
    with appending(file), pytest.raises(InputError, match="another sweep"), appending(file):
        pass
    with appending(file) as opened:
        opened.append(NEW)
    assert read_sweep(file) == [NEW]
