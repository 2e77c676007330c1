"""Python loads this into the solver's child process, where it brings about faults around the real solver.

A test asks for a fault by making a file in the folder FAULTS: see `Faults` in conftest.py.
"""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path


def is_cold():
    return (Path(os.environ["FAULTS"]) / "cold-cache").exists()


def compile_slowly():
    while is_cold():
        time.sleep(0.02)


def with_faults(run_stage, folder):
    def faulty_stage(problem, settings, state, stage, *, on_event, should_stop):
        def asked(fault):
            return (folder / f"{fault}-{problem.name}").exists()

        if asked("crash"):
            os.kill(os.getpid(), signal.SIGSEGV)
        if asked("raise"):
            raise ZeroDivisionError("division by zero")
        if asked("hog"):
            # In a descendant, as when CBC does it.
            subprocess.run([sys.executable, "-c", "import time; memory = b'x' * 800 * 2**20; time.sleep(600)"])
        if asked("no-cbc"):
            import pulp

            (folder / f"no-cbc-{problem.name}").chmod(0o755)  # Empty, so it is no program for any processor.
            pulp.PULP_CBC_CMD.pulp_cbc_path = str(folder / f"no-cbc-{problem.name}")
        if asked("hang"):
            time.sleep(600)

        def hide_bound(found):
            """A tiny problem is proved at once, and the run would skip the stages that are left."""
            early = asked("every-stage") and stage in ("heuristic", "recombination")
            return found.replace(lower_bound=None) if early or is_cold() else found

        outcome = run_stage(
            problem, settings, state, stage, on_event=lambda event: on_event(hide_bound(event)), should_stop=should_stop
        )
        if asked(f"hold-{stage}"):
            with subprocess.Popen(["sleep", "600"]) as descendant:
                (folder / f"holding-{stage}-{problem.name}.{os.getpid()}.{settings.seed}").touch()
                while asked(f"hold-{stage}") and not should_stop():
                    time.sleep(0.02)
                descendant.kill()
        # However slow the computer, time is left for the next stage.
        return hide_bound(outcome).replace(seconds=min(outcome.seconds, state.seconds + settings.time_limit / 5))

    return faulty_stage


if "designs.worker.child" in sys.orig_argv:
    import resource

    import solver
    from solver.search.kernels import compiled

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    solver.run_stage = with_faults(solver.run_stage, Path(os.environ["FAULTS"]))
    solver.warm_up = compile_slowly
    compiled.is_ready = lambda: not is_cold()
