"""A pytest plugin that runs the kernels as plain Python, so that coverage can see into them."""

from solver.search.kernels import compiled


class _Uncompiled(dict):
    def __contains__(self, kernel):
        return True

    def __missing__(self, kernel):
        return kernel


def pytest_configure():
    compiled._loaded = _Uncompiled()
