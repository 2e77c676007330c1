"""A process that turns one kernel into machine code. It reads the kernel, sample arguments and a path from stdin.

Left alone, numba optimises each helper and makes code for it, and again for each caller. Here it only translates, and
LLVM then works once on the whole kernel, in a third of the time. That changes numba for good, hence the process.
"""

import gc
import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding as llvm
from llvmlite import ir
from numba.core import codegen, cpu, types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload, register_jitable
from numba.np.numpy_support import as_dtype

from solver.search.kernels import arrays, machine_code
from solver.search.kernels.placement_state import lowest_bit

# Without reference counts, which would cost more than the work in most of these functions.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
_NUMBAS_OWN = ("numba", "_numba", "NRT", "_ZN")


def compile_to(path: Path, kernel: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    modules = _collect_modules()
    for function in arrays.INLINED:
        register_jitable(**_OPTIONS, forceinline=True)(function)
    for function in arrays.CALLED:
        register_jitable(**_OPTIONS)(function)
    overload(lowest_bit, strict=False)(lambda bits: lambda bits: trailing_zeros(bits))  # type: ignore[call-arg]
    dispatcher = numba.njit(**_OPTIONS)(kernel)
    dispatcher.compile(tuple(map(numba.typeof, arguments)))
    [translation] = dispatcher.overloads.values()
    whole = _entry_to(translation)
    for module in modules:
        whole.link_in(module)
    signature = translation.signature
    machine_code.write(path, list(map(_shape, signature.args)), _shape(signature.return_type), _emit(whole))


def _collect_modules() -> list[Any]:
    """From now on, numba's translations go into the list, and no further."""
    modules: list[Any] = []
    library: Any = codegen.JITCodeLibrary
    context: Any = cpu.CPUContext
    library.add_llvm_module = lambda _, module: modules.append(module)
    library.finalize = lambda _: None
    context.get_executable = lambda *_: [].append  # It is never called, but must be a built-in of its own.
    return modules


def _entry_to(translation: Any) -> Any:
    """A function that takes the result's place, the exception's place, and all other arguments as an array of words."""
    context = translation.target_context
    module = context.create_module(machine_code.ENTRY)
    kernel = context.declare_function(module, translation.fndesc)
    result, exception, *parameters = kernel.ftype.args
    word = ir.IntType(64)
    entry_type = ir.FunctionType(kernel.ftype.return_type, [result, exception, word.as_pointer()])
    entry = ir.Function(module, entry_type, machine_code.ENTRY)
    *places, words = entry.args
    builder = ir.IRBuilder(entry.append_basic_block())
    values = [
        builder.load(builder.bitcast(builder.gep(words, [word(index)]), parameter.as_pointer()))
        for index, parameter in enumerate(parameters)
    ]
    builder.ret(builder.call(kernel, [*places, *values]))
    return llvm.parse_assembly(str(module))


def _emit(module: Any) -> bytes:
    for function in module.functions:
        if not function.is_declaration and function.name != machine_code.ENTRY:
            function.linkage = "internal"
    target = machine_code.target_machine()
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    # The loops are a few steps long, so this only costs time, in compiling and in running.
    tuning.loop_vectorization = tuning.loop_unrolling = False
    passes = llvm.create_pass_builder(target, tuning)
    passes.getModulePassManager().run(module, passes)
    needed = [function.name for function in module.functions if function.is_declaration]
    if missing := [name for name in needed if name.startswith(_NUMBAS_OWN)]:
        raise ValueError(f"a kernel must run without numba, but this one calls {', '.join(missing)}")
    return bytes(target.emit_object(module))


def _shape(kind: Any) -> machine_code.Shape:
    if isinstance(kind, types.Array):
        return {"dtype": as_dtype(kind.dtype).str, "dimensions": kind.ndim, "order": kind.layout}
    if isinstance(kind, types.BaseTuple):
        return list(map(_shape, kind.types))  # type: ignore[attr-defined]
    return [] if kind == types.none else str(as_dtype(types.unliteral(kind)).char)


if __name__ == "__main__":
    gc.disable()
    compile_to(*pickle.load(sys.stdin.buffer))
    os._exit(0)  # Freeing numba's objects would take a second.
