import pytest

import solver


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    solver.warm_up()
