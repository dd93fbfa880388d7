"""Known formats that are not read. Taken for a table or plain text, they would give nonsense."""

import re

from catalytic.readers.shared.source import Source

_JSON = r'^\{\s*"|^\[\s*[\[{]'


def _xml(root: str) -> str:
    return rf"\A\s*(<[?!][^<]*)*<(\w+:)?{root}[\s>]"


# For each format: how it begins, and for one that may look like a table, its suffixes.
_Formats = dict[str, tuple[str, ...]]
_GRAPHS: _Formats = {
    "DOT": (r'^(strict )?(di)?graph( +[\w"]+)?\s*\{',),
    "DIMACS": (r"^p +[a-z]+ +\d+ +\d+$",),
    "JSON": (_JSON,),
    "Matrix Market without its first line": (r"^%+ ?MatrixMarket", ".mtx"),
    "Pajek": (r"(?i)^\*vertices\s",),
    "UCINET DL": (r"(?i)\A\s*dl[\s,]+n[rc]?\s*=?\s*\d+\b(?s:.*)^\s*data:",),
    "LGL": (r"\A(# \S+\n([^\s#,;|]+\n)+){2}", ".lgl"),
    "Trivial Graph Format": (r"\A(\d+ [^\d\s].*\n)+#\n\d+ \d+",),
    "GDF": (r"(?i)\A\s*nodedef>",),
    "GEXF": (_xml("gexf"),),
    "LEDA": (r"^LEDA\.GRAPH",),
    "Tulip": (r"\A\s*\(tlp ",),
    "Mermaid": (r"^(graph|flowchart) (TB|TD|BT|RL|LR)\b(?s:.*)--",),
    "RDF": (r"^@prefix |^<\w+:\S+> <\w+:\S+> .* \.$",),
    "graph6 or sparse6": (r"\A>>(di)?(graph|sparse)6<<", ".g6", ".s6", ".d6"),
    "METIS": ("", ".metis"),
    "SIF": ("", ".sif"),
}
_CURVES: _Formats = {
    "WKT": (r"^[^#%\n]*(LINESTRING|POLYGON|POINT) ?Z?M? ?\([\s(]*[-+.\d]+ +[-+.\d]",),
    "GeoJSON": (r'\A\s*\{(?s:.*)"(coordinates|features)"\s*:', ".geojson"),
    "JSON": (_JSON,),
    "GPX": (_xml("gpx"),),
    "KML": (_xml("kml"),),
    "TCX": (_xml("TrainingCenterDatabase"),),
    "SVG": (_xml("svg"),),
    "XML": (r"\A\s*<\?xml",),
    "NMEA": (r"^\$G[A-Z]{4},",),
    "PLY": (r"\Aply\nformat ",),
    "OFF": (r"\AOFF\n\d+ \d+ \d+\n",),
    "Matrix Market": (r"^%+ ?MatrixMarket",),
}
_SEQUENCES: _Formats = {
    "GenBank": (r"\ALOCUS +\S+ +\d+ (bp|aa)\b",),
    "EMBL or UniProt": (r"\AID   \S.*\n(XX|AC   )",),
    "Clustal": (r"\ACLUSTAL.* alignment",),
    "Stockholm": (r"\A# STOCKHOLM \d",),
    "NEXUS": (r"(?i)\A#nexus\s",),
    "PHYLIP": ("", ".phy", ".phylip"),
    "PIR": (r"\A>(P1|F1|DL|DC|RL|RC);.*\n.*\n[^>*]+\*\s*(\Z|>)",),
    "SAM": (r"\A@(HD\tVN|SQ\tSN):",),
    "VCF": (r"\A##fileformat=VCF",),
    "GFF": (r"\A##gff-version",),
}
_TABLE = _CURVES, "save the numbers as CSV"
_KINDS = {
    "graph": (_GRAPHS, "use an edge list, GraphML or GML, or give --layout if it is a table"),
    "string": (_SEQUENCES, "save it as FASTA, or give --layout text to compare every character"),
}


def refuse_other_formats(source: Source, text: str, kind: str) -> None:
    formats, advice = _KINDS.get(kind, _TABLE)
    for name, (opening, *suffixes) in formats.items():
        if source.suffix in suffixes or (opening and re.search(opening, text[:4096], re.MULTILINE)):
            raise source.error(f"this looks like {name}, which is not read; {advice}")
