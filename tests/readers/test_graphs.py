import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from catalytic.machine.errors import InputError
from catalytic.readers.graphs.reader import as_graph, read_graph


def named(graph):
    return {(graph.names[u], graph.names[v]) for u, v in graph.edges}


def graphml(body, default="directed"):
    return f'<graphml>\n<graph edgedefault="{default}">\n{body}</graph></graphml>'


@pytest.mark.parametrize(
    "content",
    [
        "a b\nb c",
        "  a   b\r\n\r\nb\tc\r\na b\r\n",
        "a\tb\t0,5\nb\tc\t1,5\n",
        "a, b\nb, c\n",
        "a,\tb\nb,\tc\n",
        "a b 0,5\nb c 2\n",
        "a|b\nb|c\n",
        "# one\n% two\na b # three, four\n// five\nb c\n",
        "a b {}\nb c {'weight': 2, 'colour': 'red'}\n",
        "source target\na b\nb c\n",
        "Roads, 2020\nfrom to\na b\nb c\n",
        "Road network\na,b\nb,c\n",
        "Roads;;\n;;\nVon;Nach;km\na;b;1,5\nb;c;2\n",
        "\ufeffsep=;\r\na;b\r\nb;c\r\n",
        '"Source","Target"\n"a","b"\n"b","c"\n',
        "weight,target,source\n1,b,a\n2,c,b\n",
        ",source,target\n0,a,b\n1,b,c\n",
        ",a,b,\n,b,c,\n",
        "left,right,cost\na,b,1\nb,c,2\n",
        "protein1 protein2\na b\nb c\n",
        "from,to\na,b\nfrom,to\nb,c\n",
        "a,b,likes\nb,c,knows\n",
        "from\tto\r\na\tb\r\nb\tc\r\n".encode("utf-16"),
        "```\na b\nb c\n```\n",
    ],
)
def test_forms_of_one_path(saved, content):
    graph = read_graph(saved(content))
    assert (graph.names, graph.edges) == (("a", "b", "c"), ((0, 1), (1, 2)))


@pytest.mark.parametrize(
    ("content", "names", "edges"),
    [
        ("a", ["a"], []),
        ("a b\nc d\ne\nd d\n", "abcde", [(0, 1), (2, 3), (3, 3)]),
        ("z\na,b\nc,\n", "zabc", [(1, 2)]),
        ("u v\n1 2\n", "12", [(0, 1)]),
        ("1,2.0\n2,3.0\n", "123", [(0, 1), (1, 2)]),
        ("node1 node2\nnode3 node4", ["node1", "node2", "node3", "node4"], [(0, 1), (2, 3)]),
        ('"New York" Boston\n', ["New York", "Boston"], [(0, 1)]),
        (
            "New York\tRome\nRome\tOslo\nLe Mans",
            ["New York", "Rome", "Oslo", "Le Mans"],
            [(0, 1), (1, 2)],
        ),
        ('"Paris, TX","#1"\n', ["Paris, TX", "#1"], [(0, 1)]),
        (b"a Z\xfcrich\nZ\xc3\xbcrich b\nZu\xcc\x88rich", ["a", "Zürich", "b"], [(0, 1), (1, 2)]),
        ("# Undirected graph: x.txt\na b\n", "ab", [(0, 1), (1, 0)]),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed", "abc", [(0, 1), (1, 0), (1, 2)]),
        (
            graphml(
                '<node id="a"><graph><node id="b"/></graph></node><node id="c"/>'
                '<edge source="a" target="b"/><edge source="b" target="c" directed="true"/>',
                "undirected",
            ),
            "abc",
            [(0, 1), (1, 0), (1, 2)],
        ),
        (
            graphml(
                '<node id="a"/><node id="b"/><edge source="a" target="b" directed=" true "/>',
                "undirected",
            ),
            "ab",
            [(0, 1)],
        ),
        (
            '<g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns" xmlns:x="urn:x"><g:graph>'
            '<g:node id="a"><g:data><y:graph/></g:data></g:node><x:node id="b"/><x:graph/>'
            '<node xmlns="urn:x" id="c"/><x:edge source="a" target="a"/></g:graph></g:graphml>',
            "a",
            [],
        ),
        (
            b'<?xml version="1.0" encoding="koi8-r"?>' + graphml('<node id="я"/>').encode("koi8-r"),
            "я",
            [],
        ),
        (
            'Creator "x"\ngraph\n[ directed 1 node [ id 1 label "x" ] node [ id 2 label "x" ]\n'
            "edge [ source 1 target 2 ] edge [ source 1 target 2 graphics [ w 1e5 ] ] ]",
            "12",
            [(0, 1)],
        ),
    ],
)
def test_names_and_edges(saved, content, names, edges):
    graph = read_graph(saved(content))
    assert (graph.names, graph.edges) == (tuple(names), tuple(edges))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_edgelist])
def test_agrees_with_networkx(tmp_path, write, directed):
    for seed in range(5):
        original = nx.gnm_random_graph(9, 14, seed=seed, directed=directed)
        original = nx.relabel_nodes(original, lambda v: f"é&{v}")
        nx.set_edge_attributes(original, 0.5, "weight")
        write(original, tmp_path / "graph")
        unsaid = write is nx.write_edgelist and not directed
        expected = set(original.to_directed().edges)
        assert named(read_graph(tmp_path / "graph", undirected=unsaid)) == expected
        assert named(as_graph(original)) == expected


def test_numpy_edge_list(tmp_path):
    np.savetxt(tmp_path / "graph", [[0, 10], [10, 2]])
    assert named(as_graph(tmp_path / "graph")) == {("0", "10"), ("10", "2")}


@pytest.mark.parametrize("first", ["start end\nstart a\na end", "3 2\n1 2\n2 3"])
def test_header_option_settles_a_doubtful_first_line(saved, first):
    with pytest.raises(InputError, match=r"line 1: .*--header .*--no-header"):
        read_graph(saved(first))
    assert len(read_graph(saved(first), header=True).edges) == 2
    assert len(read_graph(saved(first), header=False).edges) == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", "no vertices"),
        ("from,to\n", "no vertices.*--no-header"),
        ("a,b\n,c\n", "line 2: a vertex name is missing"),
        ("a,b,1\nc,,2\n", "line 2: a vertex name is missing"),
        ('a,b\n"c,d\n', "line 2: a quote"),
        ("a,b\nb c\nd,e\n", "line 2: 'b c' may be one name or an edge"),
        ("a b\nNew York Boston\n", "line 2: 'Boston' follows"),
        ("a b weight: 3\n", "line 1: 'weight:' follows"),
        ("1 2 3\n2 3\n", "line 1: '3' follows"),
        ("a,b,c\nb,c,a\n", "line 1: 'c' follows"),
        ("1: 2\n1: 3\n", "adjacency list"),
        ("0 1 0\n0 0 1\n1 0 0\n", "adjacency matrix"),
        ("0 2 0 0\n0 0 3 0\n0 0 0 4\n5 0 0 0\n", "adjacency matrix"),
        (",0,1\n0,0,1\n1,1,2\n", "adjacency matrix"),
        ("digraph G {\na -> b\n}", "DOT"),
        ("%%MatrixMarket matrix\n2 2 1\n1 2\n", "Matrix Market"),
        ("a \x1b[31mb", r"line 1: control character '\\x1b'"),
        ("\n" + graphml('<node id="a">'), "line 4: bad XML"),
        (graphml('<edge source="a" target="b"/>'), "line 3: .*'a', which is no node"),
        (graphml('<edge directed="yes"/>'), "true or false, not 'yes'"),
        (graphml("<node/>"), "line 3: this node has no id"),
        (graphml("<hyperedge/>"), "hyperedge"),
        (graphml("</graph><graph>"), "second graph"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entity"),
        ('<?xml version="1.0"?><gexf/>', "not GraphML"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: this node has no id of its own"),
        ("graph [\nedge [ source 1 ] ]", "line 2: this edge needs"),
        ("graph [\nnode [ id 1 ]\n", "line 2: .*ends too early"),
        ('graph [\nlabel "a ]', "line 2: .*quote"),
        ("graph [ ]\ngraph [ ]", "line 2: a second graph"),
    ],
)
def test_errors(saved, content, message):
    with pytest.raises(InputError, match=rf"input\.txt.*{message}"):
        read_graph(saved(content))


@pytest.mark.parametrize(
    "obj",
    [
        [(1, 2), [2, 3], (1, 2, 0.5)],
        {1: [2], 2: {3: "weight"}},
        np.array([[1, 2], [2, 3]]),
        pd.DataFrame({"from": [1, 2], "to": [2, 3]}),
        nx.MultiDiGraph([(1, 2), (1, 2), (2, 3)]),
        as_graph(itertools.pairwise([1, 2, 3])),
    ],
)
def test_python_objects(obj):
    assert named(as_graph(obj)) == {(1, 2), (2, 3)}
    assert as_graph(obj, undirected=True).edges == ((0, 1), (1, 0), (1, 2), (2, 1))


@pytest.mark.parametrize(
    ("obj", "message"),
    [
        (None, "edges of a graph"),
        ([], "no vertices"),
        (["ab"], "an edge"),
        ([(1,)], "two vertices"),
        ([{"source": 1, "target": 2}], "no order"),
        ([([1], 2)], "hashable"),
        ({"a": "bc"}, "neighbours of 'a'"),
        (np.eye(3), "adjacency matrix"),
        (itertools.repeat((1, 2)), "limit"),
        ([(1, 2, 3, 4)], "`columns` picks two"),
        (pd.DataFrame({"from": [None], "to": ["a"]}), "missing at index 0"),
    ],
)
def test_bad_python_objects(obj, message):
    with pytest.raises(InputError, match=message):
        as_graph(obj)


def test_index():
    graph = as_graph({"3": [4], 5: ["5"], "Zürich": []})
    assert [graph.index(v) for v in (3, 5, "Zu\u0308rich", "4", "5")] == [0, 1, 2, 3, 4]
    with pytest.raises(InputError, match="did you mean 'Zürich'"):
        graph.index("zurich")
    with pytest.raises(InputError, match=r"no vertex \[\]; its vertices are '3', "):
        graph.index([])


def test_unknown_vertex_recalls_what_was_assumed(saved):
    path = saved("source target\nГуси b".encode("cp1251"))
    with pytest.raises(InputError, match=r"--no-header.*--encoding"):
        read_graph(path).index("Гуси")
    assert read_graph(path, encoding="cp1251").index("Гуси") == 0
