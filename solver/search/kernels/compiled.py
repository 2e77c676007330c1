"""Compile the kernels once, side by side in processes of their own. Until then, the same code runs as plain Python."""

import functools
import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import llvmlite
import platformdirs
from fasteners import InterProcessLock

from solver.search.kernels.machine_code import MachineCode, host

Kernel = Callable[..., Any]
_SOURCE = Path(__file__).parent
_INSTALLATION = _SOURCE.parents[__name__.count(".") - 1]
_PACKAGES = ("kernels", "balancing")
"""Those with kernels. Each has a cache of its own, so a kernel may use no code or constant of another package."""
_loaded: dict[Kernel, MachineCode] = {}
_loading = threading.Lock()


def is_ready() -> bool:
    return all((_folder(package) / "ready").exists() for package in _PACKAGES)


def fastest(kernel: Kernel) -> Any:
    """The kernel compiled, if that can be had without waiting."""
    with _loading:
        if kernel not in _loaded:
            if not _file_of(kernel).exists():
                compile_in_background()
                return kernel
            _loaded[kernel] = MachineCode(kernel, _file_of(kernel))
        return _loaded[kernel]


def compile_now(*sample_calls: Callable[[], dict[Kernel, tuple[Any, ...]]]) -> None:
    """The samples are calls of all the kernels, with the types that they always get."""
    if is_ready():
        return
    with _lock(), ThreadPoolExecutor(os.cpu_count()) as pool:
        calls = {kernel: arguments for sample in sample_calls for kernel, arguments in sample().items()}
        list(pool.map(_compile, calls, calls.values()))
        for package in _PACKAGES:
            (_folder(package) / "ready").touch()


def _compile(kernel: Kernel, arguments: tuple[Any, ...]) -> None:
    if not _file_of(kernel).exists():
        process = subprocess.run(
            [sys.executable, "-m", f"{__package__}.compiler"],
            input=pickle.dumps((_file_of(kernel), kernel, arguments)),
            capture_output=True,
            cwd=_INSTALLATION,
            check=False,
        )
        if process.returncode:
            raise RuntimeError(f"{kernel.__name__} could not be compiled:\n{process.stderr.decode(errors='replace')}")


@functools.cache
def cache_home() -> Path:
    """The first that can be written: `NUMBA_CACHE_DIR`, the installation, the user's cache, a temporary folder."""
    chosen = [Path(folder).absolute() for folder in [os.environ.get("NUMBA_CACHE_DIR")] if folder]
    for home in [*chosen, _SOURCE / "__pycache__", platformdirs.user_cache_path("rtm")]:
        try:
            home.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=home).close()
            return home
        except OSError:
            continue
    os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="rtm-kernels-")  # child processes must find it too
    return Path(os.environ["NUMBA_CACHE_DIR"])


def _file_of(kernel: Kernel) -> Path:
    package, _, module = kernel.__module__.removeprefix("solver.search.").partition(".")
    return _folder(package) / f"{module}.{kernel.__name__}.code"


@functools.cache
def _folder(package: str) -> Path:
    """Named after all that the machine code depends on."""
    digest = hashlib.sha256(f"{sys.platform} {llvmlite.__version__} {host()}".encode())
    sources = sorted((_SOURCE.parent / package).rglob("*.py"))
    for path in [_SOURCE / "compiler.py", _SOURCE / "machine_code.py", *sources]:
        digest.update(path.read_bytes())
    folder = cache_home() / f"{package}-{digest.hexdigest()[:16]}"
    folder.mkdir(exist_ok=True)
    return folder


def _lock() -> InterProcessLock:
    return InterProcessLock(_folder(_PACKAGES[0]) / "lock")


@functools.cache
def compile_in_background() -> None:
    """It may outlive a short run, so that the next one finds its work done."""
    lock = _lock()
    if lock.acquire(blocking=False):
        lock.release()
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(
            [sys.executable, "-c", "import solver; solver.warm_up()"],
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            cwd=_INSTALLATION,
            env=os.environ | {"NUMBA_CACHE_DIR": str(cache_home())},
        )
        threading.Thread(target=process.wait, daemon=True).start()
