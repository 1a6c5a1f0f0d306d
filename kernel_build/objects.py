"""Compiles a group of kernels into one object file. It changes numba, so it needs its own process.

Left to itself, numba optimises each step and makes machine code of it, and then does both again
inside every caller. Here it only translates to LLVM IR, and the whole group is optimised once.
That replaces private methods of numba, which is why `pyproject.toml` bounds its version.
"""

import gc
from importlib import import_module
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import codegen, cpu, types
from numba.core.registry import cpu_target
from numba.core.types.containers import BaseTuple

from coretui.runtime import compiler
from coretui.runtime.kernel import Compiled
from coretui.runtime.kernel_library import parse_dtype
from kernel_build.entries import write_entry
from kernel_build.signatures import Signatures, Spelling, parse_array

# A step is worth inlining when a call would cost much of its time. Longer ones only slow the build.
_MOST_INSTRUCTIONS_INLINED = 1200
_OPTIMISATION_LEVEL = 3


def compile_object(signatures: Signatures, dtypes: list[str]) -> bytes:
    """Return position-independent code for these kernels, with an entry named after each."""
    # numba makes millions of objects, and collecting among them would take much of the time.
    gc.disable()
    context = cpu_target.target_context
    context.refresh()
    modules = _collect_in_place_of_compiling()
    table_dtypes = [parse_dtype(text) for text in dtypes]
    for name, signature in signatures.items():
        argument_types = tuple(map(_numba_type, signature))
        dispatcher = _look_up(name).dispatcher()
        dispatcher.compile(argument_types)
        compiled = dispatcher.overloads[argument_types]
        modules.append(write_entry(context, name, compiled, table_dtypes))
    whole = _merge(modules, exported=set(signatures))
    return _optimise_and_emit(whole)


def _collect_in_place_of_compiling() -> list[Any]:
    """Have numba only add each module of IR to a list, and return that list."""
    modules: list[Any] = []

    def finalise(library: Any) -> None:
        library._finalized = True

    def make_executable(context: Any, library: Any, description: Any, environment: Any) -> Any:
        finalise(library)
        # numba files a compiled function under this object, which must be a builtin of its own.
        return [].append

    def dispatcher_without_cache(function: Compiled) -> Any:
        if function._dispatcher is None:
            function._dispatcher = compiler.jit_inner(function.function, function.is_inlined)
        return function._dispatcher

    codegen.CPUCodeLibrary.add_ir_module = lambda library, module: modules.append(module)
    codegen.CPUCodeLibrary.finalize = finalise
    cpu.CPUContext.get_executable = make_executable
    Compiled.dispatcher = dispatcher_without_cache  # type: ignore[assignment, method-assign]
    return modules


def _look_up(full_name: str) -> Any:
    module, _, name = full_name.rpartition(".")
    return getattr(import_module(module), name)


def _numba_type(spelling: Spelling) -> Any:
    if isinstance(spelling, dict):
        [(name, items)] = spelling.items()
        return BaseTuple.from_types([_numba_type(item) for item in items], _look_up(name))
    array = parse_array(spelling)
    if array is None:
        return numba.from_dtype(parse_dtype(spelling))
    item_type = numba.from_dtype(parse_dtype(array.dtype))
    return types.Array(item_type, array.ndim, "C", readonly=not array.is_writable)


def _merge(modules: list[Any], exported: set[str]) -> Any:
    """Return one module with all definitions, of which only the `exported` are seen outside."""
    whole = llvm.parse_assembly("")
    whole.triple = llvm.get_process_triple()
    whole.data_layout = modules[0].data_layout
    for module in modules:
        for function in module.functions:
            if not _is_worth_inlining(function):
                function.attributes.discard("alwaysinline")
        whole.link_in(llvm.parse_assembly(str(module)))
    for definition in (*whole.functions, *whole.global_variables):
        if not definition.is_declaration and definition.name not in exported:
            definition.linkage = "internal"
    whole.verify()
    return whole


def _is_worth_inlining(function: Any) -> bool:
    instructions = sum(len(block.instructions) for block in function.blocks)
    return 0 < instructions <= _MOST_INSTRUCTIONS_INLINED


def _optimise_and_emit(module: Any) -> bytes:
    # No processor is named, so the code has only instructions that all of this family have.
    machine = llvm.Target.from_triple(module.triple).create_target_machine(
        opt=_OPTIMISATION_LEVEL, reloc="pic", codemodel="small"
    )
    tuning = llvm.create_pipeline_tuning_options(speed_level=_OPTIMISATION_LEVEL)
    tuning.loop_vectorization = True
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return machine.emit_object(module)
