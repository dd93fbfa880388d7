import gzip
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import pytest
from reading import read_string

from catalytic import InputError, InputWarning
from catalytic.readers.shared.source import MAX_BYTES, Source
from catalytic.readers.strings.reader import read_strings

EXAMPLES = Path(__file__).parents[2] / "examples" / "data"


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_marked_encodings_and_line_ends(saved, codec, end):
    assert read_string(saved(f"\ufeffKöln{end}Bonn{end}".encode(codec))) == "Köln\nBonn"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("", ""),
        ("@id\nGATT\naca\n+id\n@III\n+II\n", "GATTACA"),
        ("@you\nsee\n+ me", "@you\nsee\n+ me"),
        ("Ko\u0308ln", "Köln"),
        ("Köln".encode("utf-16-le"), "Köln"),
        ("Köln".encode("utf-16-be"), "Köln"),
        ("> a quotation\nand the reply", "> a quotation\nand the reply"),
        (">", ">"),
        (">id one\r\nGATT\r\n\r\naca\r\n", "GATTACA"),
        (";old comment\n>id\n  1 gatt aca\n", "GATTACA"),
        (b">caf\xe9\nMK-V*\n", "MK-V*"),
    ],
)
def test_forms(saved, content, expected):
    assert read_string(saved(content)) == expected


@pytest.mark.parametrize("codec", ["cp1252", "utf-8", "utf-16"])
def test_one_encoding_option_serves_a_legacy_file_and_a_unicode_one(saved, codec):
    assert read_string(saved("Köln €".encode(codec)), encoding="cp1252") == "Köln €"


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (b"a\r\nK\xf6ln", "a.txt", r"a\.txt, line 2: byte 0xF6 .* --encoding"),
        ("Гуси".encode("utf-16-le"), "a.txt", "--encoding"),
        (b"a\n\0\0\0\0b", "a.txt", "line 2: .* binary"),
        (gzip.compress(b"a", mtime=0), "a.gz", "gzip"),
        (">a\nAC\n>b\nGT\n", "a.txt", "line 3: a second FASTA record"),
        (">a\nAC?T\n", "a.fa", r"line 2: '\?'"),
        ("AC\n>b\nGT\n", "a.fa", "line 2: a second FASTA record"),
        ("@a\nAC\n+\nII\n@b\nGT\n+\nII\n", "a.txt", "line 5: a second FASTQ record"),
        ("@a\nACG\n+\nII\n", "a.txt", "line 3: .*3 letters, but 2 qualities"),
        ("ACG\n", "a.fq", "a FASTQ record is"),
        (">a\n", "a.fasta", "no sequence"),
        ("a" + "\u0301\u0316" * 100, "a.txt", "line 1: more than 100 accents"),
    ],
    ids=lambda value: ascii(value[:24]),
)
def test_errors(saved, content, name, message):
    with pytest.raises(InputError, match=message):
        read_string(saved(content, name))


@pytest.mark.parametrize("encoding", ["klingon", "hex", "idna", "a\0"])
def test_unknown_encoding(saved, encoding):
    with pytest.raises(InputError, match="unknown encoding"):
        read_string(saved("a"), encoding=encoding)


def test_unreadable_paths(tmp_path):
    for path in tmp_path, tmp_path / "\x1b[2Jgone", "", "a\0", 0, None:
        with pytest.raises(InputError, match=r"cannot read|expected the path") as caught:
            read_string(path)
        assert str(caught.value).isprintable()


def test_size_limit_is_exact(saved):
    assert len(Source.read(saved(b"a" * MAX_BYTES)).data) == MAX_BYTES
    with pytest.raises(InputError, match="limit of 32 MiB"):
        read_string(saved(b"a" * (MAX_BYTES + 1)))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_endless_pipe_is_refused(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")

    def feed():
        with suppress(BrokenPipeError), open(path, "wb", buffering=0) as pipe:
            while True:
                pipe.write(b"a" * 65536)

    threading.Thread(target=feed, daemon=True).start()
    with pytest.raises(InputError, match="limit"):
        read_string(path)


def test_examples_are_read_without_numpy_or_networkx():
    script = """
import sys
from catalytic.readers.curves import reader as curves
from catalytic.readers.graphs import reader as graphs
from catalytic.readers.strings import reader as text
print([len(text.read_text(name).string) for name in ("a.fasta", "b.fasta")])
print([len(curves.read_numbers(name, "curve").rows) for name in ("p.csv", "q.csv")])
names = "edges.txt", "trains.csv", "diamond.graphml", "islands.gml"
print([len(graphs.read_graph(name).edges) for name in names])
print({"numpy", "networkx"} & set(sys.modules))
"""
    output = subprocess.check_output([sys.executable, "-c", script], cwd=EXAMPLES, text=True)
    assert output.splitlines() == ["[10, 10]", "[5, 4]", "[7, 6, 4, 8]", "set()"]


@pytest.mark.parametrize(
    ("content", "usual", "layout", "other"),
    [
        ("cat\n\n", "cat\n", "trimmed", "cat"),
        (" cat\n", " cat", "trimmed", "cat"),
        ("ACGT\nacgt\n", "ACGT\nacgt", "sequence", "ACGTACGT"),
        ("A remark\n>p1\nMKV\n", "MKV", "text", "A remark\n>p1\nMKV"),
        ("Hello\n> coming?\nYes\n", "Hello\n> coming?\nYes", "sequence", "YES"),
        ("> coming?\nYes\n", "YES", "text", "> coming?\nYes"),
    ],
)
def test_a_second_reading_is_noted_with_its_option(saved, content, usual, layout, other):
    with pytest.warns(InputWarning, match=f"give --layout {layout}"):
        assert read_string(saved(content)) == usual
    assert read_string(saved(content), layout=layout) == other


def test_small_letters_against_a_sequence_are_noted(saved):
    paths = saved(">a\nacgt\n", "a.fa"), saved("acgt\n", "b.txt")
    with pytest.warns(InputWarning, match=r"b\.txt: .*--layout sequence"):
        assert read_strings(*paths, None, None)[:2] == ("ACGT", "acgt")
    assert read_strings(*paths, None, "sequence")[:2] == ("ACGT", "ACGT")
