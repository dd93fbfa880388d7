"""Turns LLVM text into functions that Python can call."""

import ctypes
import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from ..errors import CatalyticError

_OLDEST = (0, 45)


def _binding() -> Any:
    try:
        version = import_module("llvmlite").__version__
        if tuple(map(int, re.findall(r"\d+", version)[:2])) >= _OLDEST:
            return import_module("llvmlite.binding")
        cause = f"version {version} is installed"
    except ModuleNotFoundError:
        cause = "it is not installed"
    except (ImportError, OSError, AttributeError) as error:
        cause = f"it does not load ({error})"
    oldest = ".".join(map(str, _OLDEST))
    raise CatalyticError(
        f"the native engine needs llvmlite {oldest} or newer, but {cause}.\n"
        f'Run: pip install --only-binary llvmlite "llvmlite>={oldest}"\n'
        "If you use numba, as Colab does, upgrade it too; then restart Python. An Intel Mac needs"
        " Python 3.13 or older.\n"
        "The quick engine is slower, but needs no llvmlite: give --engine quick to a command that"
        ' has the option, or in Python engine="quick".'
    )


llvm = _binding()


def _new_target_machine(level: int) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=llvm.get_host_cpu_features().flatten(),
        opt=level,
        jit=True,
    )


_target_machine = cache(_new_target_machine)


def _object_code(text: str, optimised: bool, vectorised: bool) -> bytes:
    machine = _target_machine(2 if optimised else 0)
    # LLVM needs these closed in this order, which the garbage collector would not keep to.
    with llvm.create_context() as context, llvm.parse_assembly(text, context) as module:
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        module.verify()
        if optimised:
            tuning = llvm.create_pipeline_tuning_options(speed_level=2)
            tuning.loop_unrolling = tuning.slp_vectorization = False
            tuning.loop_vectorization = vectorised
            with (
                llvm.create_pass_builder(machine, tuning) as passes,
                passes.getModulePassManager() as manager,
            ):
                manager.run(module, passes)
        return bytes(machine.emit_object(module))


def _kept_code(file: Path, text: str, *options: bool) -> bytes:
    """Keeps the code for later processes, after a digest of it and of all that it was made from."""
    host = llvm.get_process_triple(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features()
    origin = repr((text, options, host, llvm.llvm_version_info)).encode()
    with suppress(OSError):
        held = file.read_bytes()
        if held[:32] == hashlib.sha256(origin + held[32:]).digest():
            return held[32:]
    code = _object_code(text, *options)
    with suppress(OSError):
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(hashlib.sha256(origin + code).digest() + code)
    return code


class Library:
    """Machine code, which lives as long as this object does."""

    def __init__(self) -> None:
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _new_target_machine(0))

    def add(
        self, text: str, optimised: bool, vectorised: bool = False, kept: Path | None = None
    ) -> None:
        recipe = text, optimised, vectorised
        code = _kept_code(kept, *recipe) if kept else _object_code(*recipe)
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()

    def address(self, name: str) -> int:
        return int(self._engine.get_function_address(name))

    def function(self, name: str, words: int) -> Callable[..., int]:
        """A function of a pointer and that many words."""
        kind = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, *[ctypes.c_int64] * words)
        return kind(self.address(name))
