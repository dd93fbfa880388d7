from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .. import options

if TYPE_CHECKING:
    from ...programs.problem import Job

Algorithm = Annotated[
    str,
    typer.Option(metavar="NAME", help="frontier (the paper's), bfs, savitch, bbrs or cook-pyne."),
]
Deterministic = Annotated[
    bool, typer.Option("--deterministic", help="Try every prime and seed in place of random ones.")
]
Undirected = Annotated[bool, typer.Option("--undirected", help="Let every edge go both ways.")]
Layout = Annotated[
    str | None,
    typer.Option(
        metavar="edges|lists|matrix",
        help="Whether a table holds edges, adjacency lists or an adjacency matrix.",
    ),
]
WalkLength = Annotated[
    int | None,
    typer.Option(
        "--walk-length",
        "--lambda",
        parser=options.large_number,
        metavar="λ",
        help="The length of a short walk: a power of two.",
    ),
]
Hashed = Annotated[
    bool | None,
    typer.Option(
        "--hashed/--no-hashed",
        help="Hash U from a seed, or take U = V. By default, whichever is smaller.",
    ),
]
Hashes = Annotated[int | None, typer.Option(metavar="K", help="Make U from K hash functions.")]
HashSize = Annotated[
    int | None,
    typer.Option(
        parser=options.large_number,
        metavar="M",
        help="Take M members of U from each hash function.",
    ),
]
Beta = Annotated[
    float, typer.Option(metavar="B", help="The β that sets K, M and the expander's degree.")
]
Prime = Annotated[int | None, typer.Option(metavar="P", help="Count mod this prime alone.")]
Prune = Annotated[
    bool, typer.Option("--prune", help="Stop LONG at the length of the longest possible path.")
]


def stconn(
    graph: Annotated[Path, typer.Argument(help="A table, or a GraphML, GML or .npy file.")],
    s: Annotated[str, typer.Argument(help="The vertex to start from.")],
    t: Annotated[str, typer.Argument(help="The vertex to reach.")],
    algorithm: Algorithm = "frontier",
    deterministic: Deterministic = False,
    undirected: Undirected = False,
    encoding: options.Encoding = None,
    header: options.Header = None,
    columns: options.Columns = None,
    layout: Layout = None,
    walk_length: WalkLength = None,
    classes: options.Classes = None,
    hashed: Hashed = None,
    hashes: Hashes = None,
    hash_size: HashSize = None,
    beta: Beta = 0.125,
    prime: Prime = None,
    epsilon: options.Epsilon = 1.0,
    paper: options.Paper = False,
    prune: Prune = False,
    fewer_primes: options.FewerPrimes = False,
) -> "Job":
    """Whether a path leads from S to T in GRAPH."""
    from ...api.graphs import stconn_job

    return stconn_job(
        graph,
        s,
        t,
        undirected=undirected,
        encoding=encoding,
        header=header,
        columns=columns,
        layout=layout,
        algorithm=algorithm,
        deterministic=deterministic,
        walk_length=walk_length,
        classes=classes,
        hashed=hashed,
        hashes=hashes,
        hash_size=hash_size,
        beta=beta,
        prime=prime,
        epsilon=epsilon,
        paper=paper,
        prune=prune,
        fewer_primes=fewer_primes,
    )


LOADERS = {"stconn": stconn}
