"""Compile the kernels once, in a process of their own. Until that is done, the same code runs as plain Python.

numba is imported late, since every worker asks `is_ready` at its start.
"""

import functools
import hashlib
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from types import FunctionType
from typing import Any

import platformdirs
from fasteners import InterProcessLock
from llvmlite.binding import get_host_cpu_name

_SOURCE = Path(__file__).parent
_loading = threading.Lock()
_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "_nrt": False, "error_model": "numpy", "forceinline": True}


def is_ready() -> bool:
    return (_folder() / "ready").exists()


def fastest(kernel: Callable[..., Any]) -> Any:
    """The kernel compiled, if that can be had without waiting."""
    with _loading:
        if _compiled(kernel).signatures or is_ready():
            return _compiled(kernel)
        _start_compiler()
        return kernel


def compile_now(sample_calls: Callable[[], dict[Callable[..., Any], tuple[Any, ...]]]) -> None:
    import numba

    with InterProcessLock(_folder() / "lock"):
        if not is_ready():
            # The loops are a few steps long, so vectorising them only costs time, in compiling and in running.
            config: Any = numba.config
            vectorise, config.LOOP_VECTORIZE = config.LOOP_VECTORIZE, 0
            try:
                for kernel, arguments in sample_calls().items():
                    _compiled(kernel)(*arguments)
            finally:
                config.LOOP_VECTORIZE = vectorise
            (_folder() / "ready").touch()


@functools.cache
def cache_home() -> Path:
    """The first that can be written: `NUMBA_CACHE_DIR`, the installation, the user's cache, a temporary folder."""
    chosen = [Path(folder) for folder in [os.environ.get("NUMBA_CACHE_DIR")] if folder]
    for home in [*chosen, _SOURCE / "__pycache__", platformdirs.user_cache_path("rtm")]:
        try:
            home.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=home).close()
            return home
        except OSError:
            continue
    os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="rtm-kernels-")  # the compiler's process must find it too
    return Path(os.environ["NUMBA_CACHE_DIR"])


@functools.cache
def _folder() -> Path:
    """Named after all that the compiled code depends on, since numba itself notices changes in one file only."""
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {get_host_cpu_name()}".encode())
    for path in sorted(_SOURCE.rglob("*.py")):
        digest.update(path.read_bytes())
    folder = cache_home() / f"kernels-{digest.hexdigest()[:16]}"
    folder.mkdir(exist_ok=True)
    return folder


@functools.cache
def _compiled(kernel: Any) -> Any:
    """numba files its cache by the name and date of the source file, so an empty one in the folder stands in."""
    import numba

    stand_in = _folder() / "kernels.py"
    if not stand_in.exists():
        stand_in.touch()
    os.utime(stand_in, (1e9, 1e9))
    twin = FunctionType(kernel.__code__.replace(co_filename=str(stand_in)), kernel.__globals__)
    return numba.njit(**_OPTIONS)(twin)


@functools.cache
def _start_compiler() -> None:
    """It may outlive a short run, so that the next one finds its work done."""
    lock = InterProcessLock(_folder() / "lock")
    if lock.acquire(blocking=False):
        lock.release()
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(
            [sys.executable, "-c", "import solver; solver.warm_up()"],
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            cwd=_SOURCE.parents[__name__.count(".") - 1],
        )
        threading.Thread(target=process.wait, daemon=True).start()
