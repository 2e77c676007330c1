"""The kernels that Python calls. `compiled.py` runs a copy of this file, so that numba caches them beside the copy."""

from typing import Any

from numba import njit

from solver.kernels import fitting, refuting

_entry = njit(cache=True, nogil=True, _nrt=False, error_model="numpy")


@_entry
def fit(*arguments: Any) -> tuple[int, float]:
    return fitting.fit(*arguments)


@_entry
def refute(*arguments: Any) -> None:
    refuting.refute(*arguments)
