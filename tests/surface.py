"""What a release shows its users. `python tests/surface.py` prints it, to be kept as a sample."""

import inspect
import json
import random
import sys
from importlib import import_module

import typer

from catalytic import analysis, compare, debug, edit_distance, view
from catalytic.analysis.measure import measure
from catalytic.cli.app import build_app
from catalytic.debugger.position import fingerprint
from catalytic.programs.catalog import problem_named

PACKAGES = ["catalytic"] + [
    f"catalytic.{name}" for name in ("machine", "programs", "analysis", "exercises")
]
METERS = ("steps", "work_bits", "catalytic_bits", "address_bits", "bit_cost", "jumps")
ON_A_GRID = [{}, {"paper": True, "prune": True}]
ALIGNING = [*ON_A_GRID, {"fewer_primes": True}, {"algorithm": "two-row"}, {"algorithm": "kiyomi"}]
VARIANTS = {
    "edit-distance": [*ALIGNING, {"method": "crr"}, {"weights": [2, 1, 3]}, {"counts": True}],
    "lcs": [*ALIGNING, {"method": "crr"}],
    "frechet": [
        *ALIGNING,
        {"search": "values", "metric": "manhattan"},
        {"algorithm": "chakraborty-tewari"},
    ],
    "grid": ON_A_GRID,
    "formula": [{}],
    "stconn": [
        *ON_A_GRID,
        {"deterministic": True, "hashed": True},
        *({"algorithm": name} for name in ("bfs", "savitch", "bbrs", "cook-pyne")),
        *({"algorithm": name} for name in ("cook-pyne-linear", "edenhofer")),
        {"algorithm": "cook-pyne-linear", "deterministic": True},
    ],
    "random-walk": [{}, {"algorithm": "sampling"}, {"algorithm": "table"}],
    "tree-evaluation": [{}, {"algorithm": "pebbling"}],
}


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    plain = (int, float, str, tuple, type(None))
    return [
        [p.name, p.kind.name, p.default is p.empty, repr(p.default) * isinstance(p.default, plain)]
        for p in found
    ]


def names():
    found = {}
    for package in PACKAGES:
        for name in (module := import_module(package)).__all__:
            value = getattr(module, name)
            found[f"{package}.{name}"] = parameters(value)
            members = vars(value).items() if isinstance(value, type) else ()
            found |= {f"{package}.{name}.{k}": parameters(v) for k, v in members if k[0] != "_"}
    session, viewer = type(debug("lcs", "a", "b")), type(view("lcs", "a", "b"))
    for kind, members in (
        ("stepper", inspect.getmembers(session)),
        ("viewer", vars(viewer).items()),
    ):
        found |= {f"{kind}.{k}": parameters(v) for k, v in members if k[0] != "_"}
    return found


def commands(command=None, path="catalytic"):
    """Each command's arguments in order, and its flags, with their defaults."""
    command = command or typer.main.get_command(build_app())
    flags = [p for p in command.params if p.param_type_name == "option"]
    found = {
        path: {
            "arguments": [p.name for p in command.params if p not in flags],
            "required": sorted(p.opts[0] for p in command.params if p.required),
            "flags": {f: str(p.default) for p in flags for f in (*p.opts, *p.secondary_opts)},
        }
    }
    for name in command.list_commands(None) if hasattr(command, "list_commands") else ():
        found |= commands(command.get_command(None, name), f"{path} {name}")
    return found


def json_fields():
    (row,) = analysis.check("grid", [2], bounds={"steps": lambda n: 1})
    verified = analysis.verify("formula", "2 * 3", {}, samples=1, engine="reference").as_dict()
    records = {
        "run": edit_distance("a", "b", engine="reference").as_dict(),
        "predict": analysis.predict("lcs", 4).as_dict(),
        "check": row.as_dict(),
        "compare": compare("lcs", "a", "b", engine="reference").as_dict(),
        "verify": verified,
        "claim": verified["claims"][0],
    }
    return {name: sorted(record) for name, record in records.items()}


def programs():
    found = {}
    for name, variants in VARIANTS.items():
        problem = problem_named(name)
        instance = problem.sample(9, random.Random(0), "random")
        for options in variants:
            job = problem.job(*instance, **options)
            found[f"{name} {json.dumps(options)}"] = fingerprint(job.plan.program)
    return found


def meters():
    """Of a small run of each problem's algorithms."""
    found = {}
    for name in VARIANTS:
        problem = problem_named(name)
        for options in [{"algorithm": each} for each in problem.algorithms] or [{}]:
            result = measure(problem.sampled(2, random.Random(0), "random", **options), seed=0)
            found[f"{name} {json.dumps(options)}"] = [getattr(result, meter) for meter in METERS]
    return found


if __name__ == "__main__":
    parts = {part.__name__: part() for part in (names, commands, json_fields, programs, meters)}
    lines = [
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
        + "\n}"
        for part, rows in parts.items()
    ]
    sys.stdout.write("{" + ",\n".join(lines) + "}\n")
