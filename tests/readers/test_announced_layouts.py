"""A layout that announces itself is followed, or refused by its name."""

import numpy
import pytest
import scipy.io
import scipy.sparse
from reading import read_curve

from catalytic import InputError, InputWarning
from catalytic.readers.graphs.reader import as_graph

MARKET = "%%MatrixMarket matrix coordinate real general\n"
TRACK = "Geolife trajectory\nWGS 84\n0,2,255,Walk,0\n0\n10.1,20.1,02:24\n10.2,20.2,04:48\n"


def edges(graph, **options):
    graph = as_graph(graph, **options)
    return " ".join(sorted(f"{graph.names[u]}>{graph.names[v]}" for u, v in graph.edges))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 .5\n3 2 2\n",
            "1>2 2>1 2>3 3>2",
        ),
        ("%MatrixMarket matrix coordinate pattern general\n% a\n\n3 3 1\n2 1\n", "2>1"),
        (MARKET + "2 2 2\n1 2 0\n2 2 -1e3\n", "2>2"),
        ("a 1\nb {}\nb 1\nc {}\nc 0\n", "a>b b>c"),
        ("a 1 \nb {} \nb 0 \n", "a>b"),
        ("from  to\n----  ----\na  b\n", "a>b"),
        ("+---+---+\n| a | b |\n+---+---+\n| b | c |\n+---+---+\n", "a>b b>c"),
        ("#written\n0 2\n1 {}\n2 {'w': 1}\n1 0\n2 0\n", "0>1 0>2"),
        ("| from | to |\n|---|---|\n| a | b |\n| b | c |\n", "a>b b>c"),
        ("# Roads\n\nAll, so far:\n\nhere | there\n:-: | --:\na | b, c\n\nThat is it.\n", "a>b, c"),
        (
            "+---+---+\n| from | to |\n+===+===+\n| a | b |\n+---+---+\n| b | c |\n+---+---+\n",
            "a>b b>c",
        ),
        ("|   | a | b |\n|---|---|---|\n| a | - | 1 |\n| b | - | - |\n", "a>b"),
        ('from,to,remark\na,b,"first\n\n# second, ""x"""\nb,c,fine\n', "a>b b>c"),
        ('# 5" disks, "and\nfrom;to\n"New\r\nYork";b\n', "New York>b"),
    ],
)
def test_it_is_followed(text, expected, saved):
    assert edges(saved(text)) == expected


@pytest.mark.parametrize("seed", range(12))
def test_matrix_market_is_read_as_scipy_writes_it(seed, tmp_path):
    draw = numpy.random.default_rng(seed)
    matrix = draw.integers(-1, 2, (4, 4)) * [1, 0.5, 1j][seed // 4]
    matrix = [matrix, matrix + matrix.conj().T, matrix - matrix.T][seed % 3]
    scipy.io.mmwrite(tmp_path / "m.mtx", scipy.sparse.coo_array(matrix) if seed % 2 else matrix)
    graph = as_graph(tmp_path / "m.mtx")
    assert graph.names == tuple("1234") and set(graph.edges) == {
        *zip(*matrix.nonzero(), strict=True)
    }


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("% bip unweighted\n% 3 3 2\n1 1\n2 1\n3 2\n", "out.g", "line 1: .* bipartite KONECT"),
        (MARKET + "2 3 1\n1 3 1\n", "g.mtx", "line 2: .* 2 by 3"),
        (MARKET + "2 2 1\n1 3 1\n", "g.mtx", "line 3: .* from 1 to 2"),
        (MARKET + "2 2 2\n1 2 1\n", "g.mtx", "announces 2 entries, and ends after 1"),
        (MARKET + "2 2 0\n1 2 1\n", "g.mtx", "line 3: an entry too many"),
        (MARKET + "2 2 1\n1 2\n", "g.mtx", "line 3: .* needs its value"),
        (MARKET + f"{10**15} {10**15} 1\n", "g.mtx", "more than the limit"),
        (MARKET, "g.mtx", "numbers of rows, columns and entries"),
        ("%%MatrixMarket vector\n", "g.mtx", "begins like"),
        ("3 3 1\n1 2 1\n", "g.mtx", "Matrix Market without its first line"),
        ("|x|y|\n|-|-|\n|a|b|\n\n|x|y|\n|-|-|\n|c|d|\n", "g.md", "line 5: a second Markdown table"),
        ('a,b,"one\ntwo"\n,c,d\n', "g.csv", "line 3: a vertex name is missing"),
        ('a,"b\nc,"d\n', "g.csv", "line 1: a quote is not closed"),
    ],
)
def test_it_is_refused_by_name(text, name, message, saved):
    with pytest.raises(InputError, match=message):
        as_graph(saved(text, name))


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        ({"a": [("b", 4)], "b": [["c", 0.5]], "c": []}, "a>b b>c"),
        ({"a": [(4, "b")]}, "a>b"),
        ({0: [(1, 7)], 1: [(2, {"weight": 3})]}, "0>1 1>2"),
        ({(0, 0): [((0, 1), 7)]}, "(0, 0)>(0, 1)"),
        ({(0, 0): [(0, 1)]}, "(0, 0)>(0, 1)"),
        ({"start": [(0, 1)]}, "start>(0, 1)"),
        (numpy.array([[0, 1, 2, 3], [1, 2, 3, 0]]), "0>1 1>2 2>3 3>0"),
    ],
)
def test_python_layouts(graph, expected):
    assert edges(graph) == expected


def test_two_rows_of_three_get_a_note(saved):
    for graph in (numpy.array([[0, 1, 2], [1, 2, 0]]), saved("0 0 0\n1 2 3\n")):
        with pytest.warns(InputWarning, match="--layout rows"):
            as_graph(graph)
        assert len(as_graph(graph, layout="rows").edges) == 3
        assert len(as_graph(graph, layout="edges").edges) == 2


@pytest.mark.parametrize(("header", "lacking"), [("from,minutes", "target"), ("km,to", "source")])
def test_a_header_with_one_end_gets_a_note(header, lacking, saved):
    file = saved(f"{header}\n1,60\n2,110\n2,60\n")
    with pytest.warns(InputWarning, match=f"and no {lacking}.*--columns {header} to confirm"):
        as_graph(file)
    assert len(as_graph(file, columns=header).edges) == 3


@pytest.mark.parametrize("columns", [None, "1,2"])
def test_the_lines_above_a_table_are_named(columns, saved):
    with pytest.raises(InputError, match="if the table starts at line 5, start each line above"):
        read_curve(saved(TRACK), columns=columns)
    assert len(read_curve(saved(TRACK.replace("\n", "\n# ", 3)), columns="1,2")) == 2


def test_a_markdown_table_may_hold_a_curve(saved):
    assert read_curve(saved("| 0 | 1 |\n|--:|--:|\n| 3 | 4 |\n")) == ((3, 4),)
