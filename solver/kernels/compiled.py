"""Compile the kernels once, in a process of their own. Until that is done, the same code runs as plain Python.

The cache folder is named after the kernels' source, since numba itself notices changes in one file only.
"""

import functools
import hashlib
import importlib.util
import os
import platform
import subprocess
import sys
import tempfile
import threading
from importlib.metadata import version
from pathlib import Path
from types import ModuleType
from typing import Any

import platformdirs
from fasteners import InterProcessLock

_SOURCE = Path(__file__).parent
_loading = threading.Lock()


def is_ready() -> bool:
    return (_folder() / "ready").exists()


def kernel(name: str) -> Any:
    """The function of that name in `entries.py`: compiled if it can be had without waiting."""
    with _loading:
        entry = getattr(_entries(), name)
        if entry.signatures or is_ready():
            return entry
        _start_compiler()
        return entry.py_func


def compile_now() -> None:
    with InterProcessLock(_folder() / "lock"):
        if not is_ready():
            from solver.search.workshop import sample_arguments

            for name, arguments in sample_arguments().items():
                getattr(_entries(), name)(*arguments)
            (_folder() / "ready").touch()


@functools.cache
def _start_compiler() -> None:
    """It may outlive a short run, so that the next one finds its work done."""
    lock = InterProcessLock(_folder() / "lock")
    if lock.acquire(blocking=False):
        lock.release()
        paths = {"NUMBA_CACHE_DIR": str(_folder().parent)} if _folder().parent.name.startswith("rtm-private-") else {}
        command = [sys.executable, "-c", "import solver; solver.warm_up()"]
        quiet = subprocess.DEVNULL
        run = functools.partial(subprocess.run, stdin=quiet, stdout=quiet, stderr=quiet, cwd=_SOURCE.parent.parent)
        threading.Thread(target=run, args=[command], kwargs={"env": os.environ | paths}, daemon=True).start()


@functools.cache
def _folder() -> Path:
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {platform.machine()}".encode())
    for path in sorted(_SOURCE.glob("*.py")):
        digest.update(path.read_bytes())
    chosen = [Path(folder) for folder in [os.environ.get("NUMBA_CACHE_DIR")] if folder]
    name = f"kernels-{digest.hexdigest()[:16]}"
    for base in [*chosen, _SOURCE / "__pycache__", platformdirs.user_cache_path("rtm")]:
        try:
            return _prepared(base / name)
        except OSError:
            continue
    return _prepared(Path(tempfile.mkdtemp(prefix="rtm-private-")) / name)


def _prepared(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as draft:
        draft.write((_SOURCE / "entries.py").read_bytes())
    # numba trusts its cache only while the file keeps its date, so every writer gives it the same one.
    os.utime(draft.name, (1e9, 1e9))
    Path(draft.name).replace(folder / "entries.py")
    return folder


@functools.cache
def _entries() -> ModuleType:
    spec = importlib.util.spec_from_file_location("solver.kernels.cached_entries", _folder() / "entries.py")
    assert spec and spec.loader
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
