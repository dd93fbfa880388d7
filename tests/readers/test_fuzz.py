"""Any bytes give a well-formed value or an InputError. FUZZ_EXAMPLES sets a longer run."""

import io
import os
import re
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st
from reading import read_curve, read_matrix, read_string

from catalytic import InputError, InputWarning
from catalytic.readers.graphs.reader import read_graph
from catalytic.readers.grids.reader import read_grid

np.save(ARRAY := io.BytesIO(), np.eye(2))
EXAMPLES = Path(__file__).parents[2] / "examples" / "data"
SAMPLES = [ARRAY.getvalue(), *(path.read_bytes() for path in sorted(EXAMPLES.iterdir()))]
PIECES = [
    *(bytes([byte]) for byte in b'\n\n\n\r\t  ,,;|."#>[]<-012ab:@+\0\x1b\x9b\xff'),
    *b"from to x y nan 1,234 1e999999999 sep= graph node edge id \xff\xfe \xe2\x80\xae".split(),
]
soup = st.lists(st.sampled_from(PIECES), max_size=25).map(b"".join)
CELLS = re.split(" ", " 0 0 1 1 2 3 a b a: #a 0.5 x y from to id weight slope layer row next")
tables = st.builds(
    lambda rows, mark: "\n".join(map(mark.join, rows)).encode(),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=4), max_size=5),
    st.sampled_from(", \t"),
)


@st.composite
def damaged(draw):
    sample = draw(st.sampled_from(SAMPLES))
    at = draw(st.integers(0, len(sample)))
    return sample[:at] + draw(soup)[:6] + sample[at + draw(st.integers(0, 12)) :]


def check_string(path, encoding, header, decimal, choice):
    layout = [None, None, "text", "trimmed", "sequence"][choice]
    assert "\r" not in read_string(path, encoding=encoding, layout=layout)


def check_graph(path, encoding, header, decimal, choice):
    chosen = [
        {},
        {"columns": "to,from"},
        {"columns": "3,1"},
        {"layout": "lists"},
        {"layout": "matrix"},
    ]
    graph = read_graph(path, encoding=encoding, header=header, **chosen[choice])
    assert len(set(graph.names)) == len(graph.names) > 0
    assert all(0 <= end < len(graph.names) for edge in graph.edges for end in edge)


def check_curve(path, encoding, header, decimal, choice, read=read_curve):
    columns = [None, None, None, "y,x", "2"][choice]
    rows = read(path, encoding=encoding, header=header, decimal=decimal, columns=columns)
    assert len(set(map(len, rows))) == 1
    assert {type(value) for row in rows for value in row} == {Fraction}


def check_matrix(*arguments):
    check_curve(*arguments, read=read_matrix)


def check_grid(path, encoding, header, decimal, choice):
    weights, _ = read_grid(path, encoding=encoding, header=header, decimal=decimal)
    assert {len(edges) for layer in weights for edges in layer} == {3}


@pytest.mark.parametrize(
    "check", [check_string, check_graph, check_curve, check_matrix, check_grid]
)
@seed(1)
@settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 300)),
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(
    content=st.binary(max_size=40) | soup | damaged() | tables,
    encoding=st.sampled_from([None, None, None, "cp1252", "utf-16", "shift_jis"]),
    header=st.sampled_from([None, True, False]),
    decimal=st.sampled_from([None, ".", ","]),
    choice=st.sampled_from([0, 0, 0, 1, 2, 3, 4]),
)
def test_any_bytes(saved, check, content, encoding, header, decimal, choice):
    path = saved(content)
    try:
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as notes:
            check(path, encoding, header, decimal, choice)
        assert all(str(note.message).isprintable() for note in notes)
    except InputError as error:
        assert str(error).startswith(str(path))
        assert str(error).isprintable()
