"""A header or a layout that settles a graph's meaning is followed, and a doubt is noted."""

import io
import random
import re
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import catalytic
from catalytic import InputError, InputWarning
from catalytic.readers.graphs.reader import as_graph


def edges(graph):
    return " ".join(sorted(f"{graph.names[u]}>{graph.names[v]}" for u, v in graph.edges))


def offered(note):
    """The options that a note names, as keywords."""
    flags = re.findall(r"--(columns|layout|header|no-header)\b(?: ([\w,]+\w))?", str(note.message))
    return [{"header": flag == "header"} if "header" in flag else {flag: v} for flag, v in flags]


HEADED = [
    ("trip,from_station,to_station\n1,3,4\n2,4,1\n", "3>4 4>1"),
    ("time,sender,receiver\n1,3,4\n2,4,1\n", "3>4 4>1"),
    ("receiver,sender\nb,a\nc,b\n", "a>b b>c"),
    ("weight,u,v\n0.5,1,2\n1.5,2,3\n", "1>2 2>3"),
    ("weight,left,right\n0.5,1,2\n1.5,2,3\n", "1>2 2>3"),
    ("head,relation,tail\na,likes,b\nb,likes,c\n", "a>b b>c"),
    ("tail,relation,head\nb,likes,a\n", "a>b"),
    (",A,B\na,n/a,1\nb,0,0\n", "a>b"),
    ("subject,predicate,object\na,likes,b\n", "a>b"),
    ("subject,to,from\nhello,b,a\n", "a>b"),
    ("id,node1,node2,start,end\n7,a,b,1,2\n", "a>b"),
    ("start_time,end_time,start_station,end_station\n1,2,a,b\n", "a>b"),
    ("source,target,source_label,target_label\n1,2,a,b\n", "1>2"),
    ("tonode,fromnode\nb,a\n", "a>b"),
    ("source,target,directed\na,b,true\nb,c,false\n", "a>b b>c c>b"),
    ("Type,Source,Target\nUndirected,a,b\n", "a>b b>a"),
    ("from,to\na,b\nc,\n", "a>b"),
    (",0,1\n0,a,b\n1,b,c\n2,c,d\n", "a>b b>c c>d"),
    (",a,b\na,0,1\nb,0,0\n", "a>b"),
    ("name,b,a\na,2.5,0\nb,,\n", "a>b"),
    ("a,b,c\n0,0,1\n1,0,0\n0,0,0\n", "a>c b>a"),
    ("0,1,2\n0,0,1\n0,0,0\n0,0,0\n", "0>2"),
]


@pytest.mark.parametrize(("content", "expected"), HEADED)
def test_a_header_settles_a_file_and_its_data_frame_alike(saved, content, expected):
    assert edges(as_graph(saved(content))) == expected
    assert edges(as_graph(pd.read_csv(io.StringIO(content)))) == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('"from" "to"\n"1" 3 4\n"2" 4 1\n', "3>4 4>1"),
        ("from to\n1 2 5\n2 3 7\n3 4 1\n", "1>2 2>3 3>4"),
        ("# target source\nb a\n", "a>b"),
        (
            "from,to\nrain,#storm\n#gale,flood\n#storm,#gale\n",
            "#gale>flood #storm>#gale rain>#storm",
        ),
        ("a,b\n#b,a\n#remark\n", "a>b"),
        ("a: b c\nb: c\nc:\n", "a>b a>c b>c"),
        ("New York: Rome, Le Mans\nRome: Oslo\n", "New York>Le Mans New York>Rome Rome>Oslo"),
        ('node,neighbours\na,"b,c"\nb,c\n', "a>b a>c b>c"),
        ("Roads\na b\na 0 1\nb 0 0\n", "a>b"),
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",0,0,0\n"3",1,0,0\n', "1>2 3>1"),
        ("1 2 1\n2 3 1\n3 1 1\n", "1>2 2>3 3>1"),
        ("1 2 5\n2 3 7\n3 1 2\n", "1>2 2>3 3>1"),
        ("0 1\n1 2\n", "0>1 1>2"),
        ("one,other,weight\n0,1,1\n1,0,1\n1,1,0\n", "0>1 1>0 1>1"),
        ("v1 v2\nv3 v4\n", "v1>v2 v3>v4"),
        ("1\n2\n#\n1 2\n", "1>2"),
    ],
)
def test_settled_and_clean_files_are_quiet(saved, content, expected):
    assert edges(as_graph(saved(content))) == expected


@pytest.mark.parametrize(
    ("content", "usual", "other"),
    [
        ("1 2 3\n2 4 5\n3\n4\n5\n", "1>2 2>4", "1>2 1>3 2>4 2>5"),
        ("a;b;c\nb;d\n", "a>b b>d", "a>b a>c b>d"),
        ("a\tb,c\nb\tc\nc\n", "a>b,c b>c", "a>b a>c b>c"),
        ("0,2,0\n0,0,0\n0,0,0\n", "0>0 0>2", "0>1"),
        ("0 1\n0 0\n", "0>0 0>1", "0>1"),
        ("a,0,1\nb,0,0\n", "a>0 b>0", "a>b"),
        ("4 2\n1 2\n2 3\n", "1>2 2>3 4>2", "1>2 2>3"),
        ("predator,prey\nfox,hare\n", "fox>hare predator>prey", "fox>hare"),
        ("v,u\na,b\n", "a>b v>u", "b>a"),
        ("0,1\na,b\n", "0>1 a>b", "a>b"),
        ("1,3,4\n2,4,1\n3,2,1\n4,1,3\n", "1>3 2>4 3>2 4>1", "1>3 2>1 3>4 4>1"),
        ("0.5,1,2\n1.5,2,7\n", "0.5>1 1.5>2", "1>2 2>7"),
        ("id,one,other\n7,a,b\n", "7>a", "a>b"),
        ("ann,likes,bob\ncid,likes,dan\n", "ann>likes cid>likes", "ann>bob cid>dan"),
        ("head,tail\na,b\n", "a>b", "b>a"),
        ("from_city,to_city,from_land,to_land\na,b,c,d\n", "a>b", "c>d"),
        ("staff,boss,from,to\na,b,1,2\nb,c,3,4\n", "1>2 3>4", "a>b b>c"),
    ],
)
def test_a_doubt_names_an_option_for_each_reading(saved, content, usual, other):
    with pytest.warns(InputWarning, match=r"input\.txt") as notes:
        assert edges(as_graph(saved(content))) == usual
    assert notes[0].filename == __file__
    readings = [edges(as_graph(saved(content), **option)) for option in offered(notes[0])]
    assert readings == [other, usual]


def test_a_line_of_counts_declares_the_isolated_vertices(saved):
    assert sorted(as_graph(saved("4 2\n1 2\n2 3\n"), header=True).names) == list("1234")
    assert sorted(as_graph(saved("4 2\n0 1\n1 2\n"), header=True).names) == list("0123")


def test_a_comment_that_may_be_an_edge_is_noted(saved):
    with pytest.warns(
        InputWarning, match="line 2: .*'#storm' is a vertex, put it in double quotes"
    ):
        assert edges(as_graph(saved("rain,flood\n#storm,flood\n"))) == "rain>flood"


@pytest.mark.parametrize(
    ("content", "columns", "expected"),
    [
        ("a -> b\nb -> c\n", "1,3", "a>b b>c"),
        ("Hunts\nprey,Predator\nhare,fox\n", "predator, prey", "fox>hare"),
        ("from,to\na,b\n", (2, "from"), "b>a"),
        (",0,1\n0,a,b\n", "1,0", "b>a"),
        ("# x y\na b\n", ["y", "x"], "b>a"),
    ],
)
def test_columns_are_picked_by_title_or_number(saved, content, columns, expected):
    assert edges(as_graph(saved(content), columns=columns)) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("from,to\na,b", {"columns": "from,too"}, "no column is titled 'too'; the titles are"),
        ("a,b", {"columns": "0,1"}, "no column 0; they count from 1 to 2"),
        ("a,b", {"columns": "1"}, "two columns"),
        ("a,b", {"columns": "1,1"}, "different titles or numbers"),
        ("a,b", {"columns": 3}, "different titles or numbers"),
        ("from,to\na,b", {"columns": "1,from"}, "one column twice"),
        ("x,x,y\na,b,c", {"columns": "x,y"}, "several columns"),
        ("a,b", {"columns": "1,2", "layout": "lists"}, "goes with --layout edges"),
        ("a,b", {"layout": "tree"}, "edges, lists, matrix"),
        ("0,1,0\n1,0,1\n", {"layout": "matrix"}, "a square of numbers"),
        (",a,b\na,0,1\nc,1,0\n", {"layout": "matrix"}, "the same names"),
        (",a,b\na,0,1\nb,#REF!,0\n", {}, "line 3: '#REF!' is no entry"),
        (",a\nb,c", {"layout": "lists"}, "line 1: a vertex name is missing"),
        ("graph [ ]", {"layout": "edges"}, "not for GraphML or GML"),
    ],
)
def test_options_that_do_not_fit(saved, content, options, message):
    with pytest.raises(InputError, match=message):
        as_graph(saved(content), **options)


@pytest.mark.parametrize("seed", range(12))
def test_every_layout_that_networkx_and_pandas_write(tmp_path, seed):
    size = random.Random(seed).randint(4, 9)
    original = nx.gnm_random_graph(size, 2 * size, seed=seed, directed=True)
    expected, path = edges(as_graph(original)), tmp_path / "graph"
    frame, matrix = nx.to_pandas_adjacency(original), nx.to_numpy_array(original)
    table = (
        nx.to_pandas_edgelist(original).assign(weight=0.5).sample(frac=1, axis=1, random_state=seed)
    )
    for obj in frame, table, table.to_records(), matrix > 0, nx.to_scipy_sparse_array(original):
        assert edges(as_graph(obj)) == expected
    for write in frame.to_csv, table.to_csv, lambda path: frame.to_csv(path, sep="\t", index=False):
        write(path)
        assert edges(as_graph(path)) == expected
    lists = [[u, *original[u]] for u in original]
    assert (
        edges(as_graph(lists, layout="lists"))
        == edges(as_graph(matrix, layout="matrix"))
        == expected
    )
    nx.write_adjlist(original, named := tmp_path / "graph.adjlist")
    np.save(array := tmp_path / "graph.npy", matrix > 0)
    assert edges(as_graph(named)) == edges(as_graph(array)) == expected

    # With nothing to settle it, the reading is right, or it is noted or refused with its option.
    for layout, write in (
        ("lists", lambda: nx.write_adjlist(original, path)),
        ("matrix", lambda: np.savetxt(path, matrix * 2.5)),
    ):
        write()
        assert edges(as_graph(path, layout=layout)) == expected
        with pytest.raises((InputError, InputWarning), match=f"--layout {layout}"):
            as_graph(path)


def test_random_edge_lists_are_quiet(tmp_path):
    for seed in range(100):
        original = nx.gnm_random_graph(12, 25, seed=seed, directed=True)
        weights = {edge: random.Random(str(edge)).randint(1, 9) for edge in original.edges}
        nx.set_edge_attributes(original, weights, "weight")
        nx.write_edgelist(original, tmp_path / "graph", data=["weight"] if seed % 2 else False)
        with warnings.catch_warnings(action="error"):
            assert edges(as_graph(tmp_path / "graph")) == edges(as_graph(original))


def test_python_tables():
    assert edges(as_graph([[False, True], [False, False]])) == "0>1"
    assert edges(as_graph(pd.DataFrame([[0, 1], [1, 2]]))) == "0>1 1>2"
    assert edges(as_graph(np.array([[9, 1, 2, 9]]), columns=(2, 3))) == "1>2"
    assert edges(as_graph([(1, 1), (0, 1)])) == "0>1 1>1"
    with pytest.warns(InputWarning, match="--layout matrix"):
        assert edges(as_graph(np.array([[0, 1], [0, 0]]))) == "0>0 0>1"
    with pytest.warns(InputWarning, match="if it is a header"):
        assert edges(as_graph([("from", "to"), ("a", "b")])) == "a>b from>to"
    with pytest.raises(InputError, match="a square of numbers"):
        as_graph([(1, 2)], layout="matrix")
    with pytest.raises(InputError, match="not for a networkx graph"):
        as_graph(nx.path_graph(2), columns="2,1")


@pytest.mark.parametrize(
    ("content", "options", "reading"),
    [
        (
            "n,to,from\n1,a,b\n2,a,b\n",
            {},
            "2 vertices, 1 directed edge; an edge list, from column 3 (from) to column 2 (to)",
        ),
        ("a b\nb a\nb c", {"undirected": True}, "3 vertices, 2 undirected edges; an edge list"),
        ("a,b,undirected\nb,c,-", {}, "3 vertices, 1 directed edge and 1 undirected edge;"),
        ("graph [ node [ id 1 ] ]", {}, "1 vertex, no edges; GML, named by ids"),
    ],
)
def test_the_reading_is_told(saved, content, options, reading):
    assert as_graph(saved(content), **options).reading.startswith(reading)


def test_a_full_width_zero_in_a_matrix_is_no_edge(tmp_path):
    (file := tmp_path / "matrix.csv").write_text(",a,b\na,０,１\nb,0,0\n", encoding="utf-8")
    assert catalytic.stconn(file, "a", "b", algorithm="bfs").answer
    (file := tmp_path / "matrix.csv").write_text(",a,b\na,0,０\nb,1,0\n", encoding="utf-8")
    assert not catalytic.stconn(file, "a", "b", algorithm="bfs").answer


def test_a_matrix_may_have_its_names_in_the_last_column(tmp_path):
    (file := tmp_path / "matrix.csv").write_text("c,b,a,\n0,1,0,a\n1,0,0,b\n0,0,0,c\n")
    assert [catalytic.stconn(file, *ends, algorithm="bfs").answer for ends in ("ac", "ca")] == [
        True,
        False,
    ]
