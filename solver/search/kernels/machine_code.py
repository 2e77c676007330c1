"""Load a compiled kernel and call it. This needs LLVM alone: starting numba would take longer than a small search."""

import ctypes
import json
import os
import struct
import threading
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from llvmlite import binding as llvm

ENTRY = "entry"
_ENTRY_TYPE = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_char_p)

Shape = str | dict[str, Any] | list["Shape"]
"""What is passed: a number as its `struct` code, an array as its dtype, dimensions and order, or a tuple as a list."""


def host() -> dict[str, str]:
    """The processor that the code is made for."""
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return {"cpu": llvm.get_host_cpu_name(), "features": features}


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(**host(), opt=3, jit=True)


def write(path: Path, arguments: list[Shape], result: Shape, code: bytes) -> None:
    """Whole or not at all, since a part of it would crash every search."""
    unfinished = path.with_suffix(f".{os.getpid()}")
    with unfinished.open("wb") as file:
        file.write(json.dumps([arguments, result]).encode() + b"\n" + code)
        file.flush()
        os.fsync(file.fileno())
    unfinished.replace(path)


class MachineCode:
    """Called like its kernel. Other threads go on meanwhile."""

    def __init__(self, kernel: Callable[..., Any], path: Path) -> None:
        header, _, code = path.read_bytes().partition(b"\n")
        self._kernel = kernel
        self._arguments, self._result = json.loads(header)
        self._result_format = struct.Struct("".join(self._result))
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self._entry = _ENTRY_TYPE(self._engine.get_function_address(ENTRY))
        self._last_call = threading.local()

    def __call__(self, *arguments: Any) -> Any:
        try:
            words = self._packed(arguments)
        except (TypeError, ValueError, AttributeError, struct.error) as error:
            warnings.warn(f"{self._kernel.__name__} runs uncompiled: {error}", RuntimeWarning, stacklevel=2)
            return self._kernel(*arguments)
        result = ctypes.create_string_buffer(self._result_format.size + 8)
        # numba's status is 0 for a value, and -2 for None.
        if self._entry(result, ctypes.byref(ctypes.c_void_p()), words) not in (0, -2):
            raise RuntimeError(f"the kernel {self._kernel.__name__} failed")
        values = self._result_format.unpack_from(result)
        return values[0] if isinstance(self._result, str) else values or None

    def _packed(self, arguments: tuple[Any, ...]) -> bytes:
        """Most arguments are the tuples of arrays that this thread passed last time, and need no packing again."""
        known: dict[int, tuple[Any, bytes]] = vars(self._last_call).setdefault("tuples", {})
        words = []
        for index, (shape, value) in enumerate(zip(self._arguments, arguments, strict=True)):
            if not isinstance(value, tuple):
                words.append(_pack(shape, value))
                continue
            if index not in known or known[index][0] is not value:
                known[index] = value, _pack(shape, value)
            words.append(known[index][1])
        return b"".join(words)


def _pack(shape: Shape, value: Any) -> bytes:
    """One word for each argument of the function that numba makes, in which tuples and arrays are spread out."""
    if isinstance(shape, str):
        return struct.pack(shape, value).ljust(8, b"\0")
    if isinstance(shape, list):
        return b"".join([_pack(*member) for member in zip(shape, value, strict=True)])
    is_in_order = shape["order"] == "A" or value.flags[shape["order"]]
    if value.dtype.str != shape["dtype"] or value.ndim != shape["dimensions"] or not is_in_order:
        raise TypeError(f"it was compiled for {shape}, not for {value.dtype.str} with strides {value.strides}")
    owners = (0, 0)
    words = (*owners, value.size, value.itemsize, value.ctypes.data, *value.shape, *value.strides)
    return struct.pack(f"{len(words)}q", *words)
