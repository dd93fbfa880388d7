"""Carries a problem to another process, even one that was defined in a notebook."""

import io
import linecache
import marshal
import os
import pickle
import sys
from functools import lru_cache
from types import CodeType
from typing import Any

from attrs import field, frozen

from ...machine import InputError
from ...machine.language.routine import Definition
from ...programs.catalog import problem_named
from ...programs.problem import Problem
from ..user_problem import OwnProblem


@frozen
class Parcel:
    pickled: bytes
    # Routines are lowered from their text, and a notebook's cells are in no file.
    sources: dict[str, list[str]] = field(factory=dict, eq=False)


def pack(problem: str | OwnProblem) -> Parcel:
    if isinstance(problem, str):
        return Parcel(pickle.dumps(problem))
    import cloudpickle

    sources: dict[str, list[str]] = {}

    class Packer(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, item: Any) -> Any:
            if isinstance(item, CodeType):
                sources[item.co_filename] = linecache.getlines(item.co_filename)
                # cloudpickle itself would erase the file's name.
                return marshal.loads, (marshal.dumps(item),)
            if isinstance(item, Definition):
                return object.__new__, (Definition,), vars(item) | {"trials": {}}
            return super().reducer_override(item)

    try:
        Packer(stream := io.BytesIO()).dump(problem)
    except Exception as error:
        raise InputError(f"{problem.name} cannot be sent to a worker process: {error}") from None
    return Parcel(stream.getvalue(), sources)


@lru_cache(maxsize=1)
def unpack(parcel: Parcel) -> Problem:
    for file, lines in parcel.sources.items():
        linecache.cache[file] = (sum(map(len, lines)), None, lines, file)
        # As when the file was loaded: its neighbours can be imported, and shadow nothing.
        if (folder := os.path.dirname(os.path.abspath(file))) not in sys.path:
            sys.path.append(folder)
    problem = pickle.loads(parcel.pickled)
    return problem_named(problem) if isinstance(problem, str) else problem.problem()
