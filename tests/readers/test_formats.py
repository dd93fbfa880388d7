"""Other formats are refused by their names, and the sizes that run are within the limits."""

import bz2
import lzma
import pickle

import networkx as nx
import numpy as np
import pytest
from reading import read_curve, read_matrix, read_string

from catalytic import InputError
from catalytic.readers.graphs.reader import read_graph
from catalytic.readers.grids.reader import read_grid


@pytest.mark.parametrize(
    ("read", "content", "name"),
    [
        (read_graph, "# a\nb\n# b\nc\n", "LGL"),
        (read_graph, "DL n=3\nformat = edgelist1\ndata:\n1 3\n", "UCINET DL"),
        (read_graph, "1 ant\n2 bee\n#\n1 2\n", "Trivial Graph Format"),
        (read_graph, "nodedef>name VARCHAR\na\n", "GDF"),
        (read_graph, '<?xml version="1.0"?>\n<gexf version="1.2"/>', "GEXF"),
        (read_graph, "LEDA.GRAPH\nstring\n", "LEDA"),
        (read_graph, '(tlp "2.3"\n)', "Tulip"),
        (read_graph, "graph TD\na-->b\n", "Mermaid"),
        (read_graph, "<urn:a> <urn:p> <urn:b> .\n", "RDF"),
        (read_graph, nx.to_graph6_bytes(nx.path_graph(3)), "graph6"),
        (read_graph, "*VERTICES\t2\n", "Pajek"),
        (read_graph, "p edge 2 1\ne 1 2\n", "DIMACS"),
        (read_graph, '{"a": ["b"]}', "JSON"),
        (read_graph, pickle.dumps([(1, 2)]), "pickle"),
        (read_curve, "LINESTRING (0 0, 1 1, 2 0)\n", "WKT"),
        (read_curve, '{"type": "LineString",\n"coordinates": [[0, 0]]}', "GeoJSON"),
        (read_curve, "[[0, 0], [1, 1]]", "JSON"),
        (read_curve, '<?xml version="1.0"?>\n<gpx version="1.1"></gpx>', "GPX"),
        (read_curve, "<kml>\n8,47\n</kml>", "KML"),
        (read_curve, "<TrainingCenterDatabase>", "TCX"),
        (read_curve, '<svg width="9"/>', "SVG"),
        (read_curve, "$GPGLL,4700.00,N,00800.00,E\n", "NMEA"),
        (read_curve, "ply\nformat ascii 1.0\nend_header\n0 0 0\n", "PLY"),
        (read_curve, "OFF\n1 0 0\n5 5 5\n", "OFF"),
        (read_matrix, "%%MatrixMarket matrix\n1 1 1\n1 1 5\n", "Matrix Market"),
        (read_curve, bz2.compress(b"1"), "bzip2"),
        (read_curve, lzma.compress(b"1"), "xz"),
        (read_string, "LOCUS       A1   4 bp\nORIGIN\n 1 acgt\n//\n", "GenBank"),
        (read_string, "ID   A1; 4 BP.\nXX\n", "EMBL"),
        (read_string, "CLUSTAL W multiple sequence alignment\n", "Clustal"),
        (read_string, "# STOCKHOLM 1.0\n", "Stockholm"),
        (read_string, "#NEXUS\n", "NEXUS"),
        (read_string, ">P1;a\nprotein\nMKV*\n", "PIR"),
        (read_string, "@HD\tVN:1.6\n", "SAM"),
        (read_string, "##fileformat=VCFv4.2\n", "VCF"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 12 else "",
)
def test_a_format_is_refused_by_its_name(saved, read, content, name):
    with pytest.raises(InputError, match=f"this (looks like|is an?( Python)?) {name}"):
        read(saved(content))


def test_a_layout_overrules_the_refusal(saved):
    with pytest.raises(InputError, match="SIF"):
        read_graph(path := saved("a\tpp\tb\n", "graph.sif"))
    assert read_graph(path, columns="1,3").names == ("a", "b")
    assert read_string(saved("#NEXUS\n"), layout="text") == "#NEXUS"


def test_large_inputs_are_within_the_limits(saved):
    rows = (f"{k // 3},{k * k % 10_007},Directed,{k},,,1.0,9,9" for k in range(30_000))
    graph = read_graph(saved("\n".join(["Source,Target,Type,Id,Label,t,Weight,a,b", *rows])))
    assert len(graph.names) >= 10_000 and len(graph.edges) > 29_990
    rows = (f"{k},{row},{row},1" for k in range(4096) for row in range(16))
    assert np.shape(read_grid(saved("\n".join(rows)))[0]) == (4096, 16, 3)
