"""A program as machine code for this processor."""

import ctypes
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path
from string import Template
from typing import Any

import llvmlite.binding as llvm

from ..instructions import WIDEST_FIELD
from ..program import Code, Program
from .builder import PRELUDE
from .caches import fill_function, forget_function
from .flow import Flow
from .functions import Function, parameters_at
from .layout import Header, Layout
from .strategy import Strategy

_RUNTIME = (
    "declare void @set_modulus(ptr, i64)",
    "declare preserve_mostcc i1 @touch_cell(ptr, i64)",
    "declare void @watch(ptr, i64, i64)",
    "declare i64 @flip(ptr, i64, i64, i64)",
)


@cache
def _target() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple())


def _object_code(text: str, machine: Any) -> bytes:
    # LLVM needs these closed in this order, which the garbage collector would not keep to.
    with llvm.create_context() as context, llvm.parse_assembly(text, context) as module:
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        module.verify()
        tuning = llvm.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_unrolling = tuning.loop_vectorization = tuning.slp_vectorization = False
        with llvm.create_pass_builder(machine, tuning) as passes:
            with passes.getModulePassManager() as manager:
                manager.run(module, passes)
        return bytes(machine.emit_object(module))


class Compiled:
    def __init__(self, program: Program, watching: bool) -> None:
        self.program, self.watching = program, watching
        self.flow = Flow(program)
        self.strategy = Strategy(program)
        self.layout = Layout(program, self.flow, self.strategy)
        self.entries: dict[int, Callable[..., int]] = {}
        self._machine = _target().create_target_machine(
            cpu=llvm.get_host_cpu_name(), features=llvm.get_host_cpu_features().flatten(), jit=True
        )
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), self._machine)
        self._whole = [code for code in program.codes if code not in self.strategy.inlined]

        parts = [self._runtime(), *(self._function(code.entry) for code in self._whole)]
        for code in self.layout.caches:
            counters = self.flow.counters[code]
            parts += [
                make(code, counters, self.layout) for make in (fill_function, forget_function)
            ]
        self._add(parts)
        for code in self._whole:
            self._publish(code.entry)
        self.unpack = self._callable("unpack", 1)
        self.set_modulus = self._callable("set_modulus", 1)
        self.hand_back = self._callable("hand_back", 0)

    def add_entry(self, pc: int) -> None:
        """Compile a way into the middle of a routine, at the head of a loop."""
        declared = [f"declare i64 @at{code.entry}({_types(code)})" for code in self._whole]
        for code in self.layout.caches:
            declared.append(f"declare preserve_mostcc i64 @fill{code.index}({_types(code)})")
            declared.append(f"declare void @forget{code.index}(ptr)")
        self._add([*_RUNTIME, *declared, self._function(pc)])
        self._publish(pc)

    def _function(self, pc: int) -> str:
        return Function(self.flow, self.strategy, self.layout, self.watching).compile(pc)

    def _runtime(self) -> str:
        layout = self.layout
        return Template(Path(__file__).with_name("runtime.ll").read_text()).substitute(
            {word.name: word.value for word in Header},
            cells=layout.cells,
            packed=layout.packed,
            packed_bytes=8 * layout.packed_words,
            length=self.program.catalytic_bits,
            widest_field=WIDEST_FIELD,
            forget_all="\n".join(f"call void @forget{c.index}(ptr %m)" for c in layout.caches),
        )

    def _add(self, parts: list[str]) -> None:
        code = _object_code("\n".join([PRELUDE, *parts]), self._machine)
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()

    def _publish(self, pc: int) -> None:
        self.entries[pc] = self._callable(f"at{pc}", 3 + len(parameters_at(self.flow, pc)))

    def _callable(self, name: str, words: int) -> Callable[..., int]:
        kind = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, *[ctypes.c_int64] * words)
        return kind(self._engine.get_function_address(name))


def _types(code: Code) -> str:
    return "ptr" + ", i64" * (3 + len(code.procedure.parameters))


@lru_cache(maxsize=8)
def compiled(program: Program, watching: bool) -> Compiled:
    return Compiled(program, watching)
