"""Run CBC on a PuLP model so that it can be stopped, and read its verdict with care."""

import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pulp

# However this process dies, the guard's pipe closes. A `preexec_fn` would need a fork: slow, and unsafe among threads.
_GUARD = 'trap "" HUP INT TERM; read -r _; kill -s KILL "$0"'
_SHELL = "/bin/sh"
_NOT_LOADED = (126, 127, -signal.SIGILL)  # A library is missing, or it was built for another processor.
_SECONDS_TO_WIND_UP = 0.3


class Verdict(NamedTuple):
    has_solution: bool
    """Whether the model's variables now hold a whole-number solution. Otherwise they hold nothing of use."""
    finished: bool
    """Whether CBC says that it has searched everything."""


def run_cbc(
    model: pulp.LpProblem, seconds: float, halted: Callable[[], bool], options: list[str], warm: bool
) -> Verdict:
    """With `warm`, start from the variables' initial values."""
    reader = pulp.COIN_CMD(path=_program(), msg=False)
    # CBC cannot read paths with spaces, so it runs inside the folder and gets bare names.
    with tempfile.TemporaryDirectory(prefix="rtm-cbc-") as name:
        folder = Path(name)
        variables, variable_names, constraint_names, _ = model.writeMPS(str(folder / "model.mps"), rename=1)
        names = (model, variables, variable_names, constraint_names)
        if warm:
            reader.writesol(str(folder / "start.sol"), *names)
        command = [reader.path, "model.mps", *(["-mips", "start.sol"] if warm else []), *options]
        command += [
            "-sec",
            f"{seconds:.3f}",
            "-timeMode",
            "elapsed",
            "-solve",
            "-printingOptions",
            "all",
            "-solution",
            "out.sol",
        ]
        undisturbed = _run(command, folder, seconds, halted)
        answer = (folder / "out.sol").read_text() if (folder / "out.sol").exists() else ""
        headline = answer.partition("\n")[0]
        if not answer.endswith("\n") or "no integer solution" in headline:
            return Verdict(has_solution=False, finished=False)
        if "nfeasible" in headline:
            # CBC also says this when a limit interrupts its preprocessing.
            return Verdict(has_solution=False, finished=undisturbed)
        model.assignVarsVals(reader.readsol_MPS(str(folder / "out.sol"), *names)[1])
        return Verdict(has_solution=True, finished=undisturbed and headline.startswith("Optimal"))


def _program() -> str:
    """PuLP's own CBC is built for Intel only on a Mac, so there one on the PATH comes first."""
    return (sys.platform == "darwin" and shutil.which("cbc")) or pulp.PULP_CBC_CMD.pulp_cbc_path


def _run(command: list[str], folder: Path, seconds: float, halted: Callable[[], bool]) -> bool:
    """Whether CBC ended by itself, clear of its time limit. It can overrun that limit, so it is watched."""
    began, wind_up = time.monotonic(), min(_SECONDS_TO_WIND_UP, seconds / 5)
    with _guarded(command, folder) as process:
        while not halted() and time.monotonic() - began < seconds + wind_up:
            if _ends_within(process, 0.01):
                if process.returncode in _NOT_LOADED:
                    raise OSError(f"CBC cannot start: exit status {process.returncode}")
                return process.returncode == 0 and not halted() and time.monotonic() - began < 0.9 * seconds
        if sys.platform != "win32":  # There it cannot be asked to stop, and is killed.
            process.send_signal(signal.SIGINT)
            _ends_within(process, wind_up)
        return False


@contextmanager
def _guarded(command: list[str], folder: Path) -> Iterator[subprocess.Popen[bytes]]:
    """CBC as a process that outlives neither this block nor its parent."""
    quiet = subprocess.DEVNULL
    try:
        process = subprocess.Popen(command, cwd=folder, stdin=quiet, stdout=quiet, stderr=quiet)
    except OSError as error:
        raise OSError(f"CBC cannot start: {error.strerror}") from error
    try:
        if not Path(_SHELL).exists():  # On Windows, an orphaned CBC ends at its own time limit.
            yield process
            return
        with subprocess.Popen([_SHELL, "-c", _GUARD, str(process.pid)], stdin=subprocess.PIPE) as guard:
            try:
                yield process
            finally:
                guard.kill()
    finally:
        if process.poll() is None:
            process.kill()
            process.wait()
            (folder / "out.sol").unlink(missing_ok=True)


def _ends_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        return False
    return True
