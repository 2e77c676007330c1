import os
from pathlib import Path

import psutil
import pytest

import solver
from tests.support.product import eventually


class Faults:
    """Orders to in_child/sitecustomize.py. Each holds for the problems of one name."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        paths = [Path(__file__).with_name("in_child"), Path(__file__).parents[2]]
        self.environment = {"FAULTS": str(folder), "PYTHONPATH": os.pathsep.join(map(str, paths))}

    def add(self, *faults, problem="covers"):
        """`crash`, `raise`, `hog`, `hang`, `no-cbc`, `every-stage`, or `hold-STAGE`, which waits after its search."""
        for fault in faults:
            (self.folder / f"{fault}-{problem}").touch()

    def remove(self, fault, problem="covers"):
        (self.folder / f"{fault}-{problem}").unlink()

    def holding(self, stage, problem="covers"):
        """Waits for a solver's process to be held in the stage. Each is returned once, with its seed."""
        note = eventually(lambda: next(self.folder.glob(f"holding-{stage}-{problem}.*"), None), f"the {stage} stage")
        note.unlink()
        _, pid, seed = note.name.split(".")
        return psutil.Process(int(pid)), int(seed)


@pytest.fixture(scope="session")
def compiled_solver():
    solver.warm_up()


@pytest.fixture
def faults(tmp_path, compiled_solver):
    return Faults(tmp_path / "faults")


@pytest.fixture
def workers(workers, faults):
    """They meet the `faults`. Only tests that wait for a lease to run out shorten it, so that load cannot."""
    workers.environment |= faults.environment
    return workers
