"""Runs an `rtm` command until it ends or its supervisor does.

Standard input is a pipe from the supervisor, which the system closes however the supervisor ends.
"""

import os
import signal
import threading
import time

from rtmweb.cli import main

GRACE_SECONDS = 8


def _follow_supervisor() -> None:
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(GRACE_SECONDS)
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    threading.Thread(target=_follow_supervisor, daemon=True).start()
    main(prog_name="rtm")
