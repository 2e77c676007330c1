"""One attempt at a stage: feed the solver's process, store what it reports, and stop it when need be."""

import itertools
import logging
import math
import signal
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from django.conf import settings
from django.db import InterfaceError, InternalError, OperationalError, connection

from designs.common.errors import Invalid
from designs.models import RunStage
from designs.runs import stages
from designs.runs.short_turns import TURN_SECONDS
from designs.worker.solver_process import SolverProcess
from solver import Progress, SearchState, Settings, next_stage

logger = logging.getLogger(__name__)

TICK_SECONDS = 0.25
# The last is how PostgreSQL ends the transaction of a worker that was frozen or starved in it.
DATABASE_AWAY = (OperationalError, InterfaceError, InternalError)
SEED_STRIDE = 1_000_003  # Users count their seeds up from 0, so extra starts keep well away from those.


class Interrupted(Exception):
    """The attempt cannot go on. A `failure` is in words for the user; there is none when the worker is stopping."""

    def __init__(self, failure: str = "") -> None:
        self.failure = failure


class TurnOver(Exception):
    """A short turn has run out before its stage has ended."""


@dataclass(frozen=True)
class Host:
    """The worker that an attempt runs in."""

    name: str
    threads: int
    stopping: threading.Event
    compiling: threading.Event  # At its first start. Until that is done, the search is many times slower.


class Attempt:
    def __init__(self, stage: RunStage, process: SolverProcess, host: Host) -> None:
        self.stage, self.process, self.host = stage, process, host
        self.turn_ends = time.monotonic() + 2 * TURN_SECONDS if stage.is_on_short_turn else math.inf
        self.slow_seconds = 0.0
        self.events: list[Progress] = []
        self.outcome: SearchState | None = None
        self.failure = ""
        self.weighing_due = itertools.cycle([True, False, False, False])  # It reads the whole table of processes.

    def carry_out(self) -> None:
        """Leaves the process alive only if it has completed the stage."""
        try:
            try:
                self._solve()
            except Interrupted as interruption:
                self._give_back(interruption.failure)
            except TurnOver:
                self.process.kill()
                self._insist(lambda: stages.end_short_turn(self.stage))
            except Invalid as error:
                self._give_back(f"The checker refused a design from the solver ({error}). Please report this.")
            except stages.StageLost:
                raise
            except Exception:
                logger.exception("Run %s met an error in its worker.", self.stage.run_id)
                self._give_back("The worker met an error of its own. Its log has the details.")
        except stages.StageLost:
            self.process.kill()

    def _solve(self) -> None:
        self.problem = self.stage.run.load_problem()
        chosen, before = self._settings(), SearchState.from_json(self.stage.search_state)
        outcome = self._search(chosen, before)
        if self.slow_seconds and not self.stage.is_extra and _gives_up(chosen, outcome):
            logger.info("Run %s waits for the compiler, and then gets its slow seconds back.", self.stage.run_id)
            seconds = max(before.seconds, outcome.seconds - self.slow_seconds)
            while self.host.compiling.is_set() and not self.host.stopping.wait(TICK_SECONDS):
                self._try(self._store_and_renew)
            outcome = self._search(chosen, before.merged(outcome).replace(seconds=seconds))
        self._insist(lambda: stages.complete(self.stage, self.problem, outcome))

    def _settings(self) -> Settings:
        chosen = Settings.from_json(self.stage.run.settings)
        return chosen.replace(
            threads=min(self.host.threads, chosen.threads or self.host.threads),
            seed=(chosen.seed + self.stage.extra * SEED_STRIDE) % 2**63,
        )

    def _search(self, chosen: Settings, state: SearchState) -> SearchState:
        job = {"problem": self.problem.to_json(), "settings": chosen.to_json(), "state": state.to_json()}
        self.process.send({"stage": self.stage.name, **job})
        self.outcome = None
        hung_at = time.monotonic() + chosen.time_limit - state.seconds + settings.RTM_SOLVER_GRACE_SECONDS
        while self.outcome is None:
            began = time.monotonic()
            self._listen()
            self._try(self._store_and_renew)
            if self.host.compiling.is_set():
                self.slow_seconds += time.monotonic() - began
            if self.outcome is None:
                self._watch(hung_at)
        return self.outcome

    def _listen(self) -> None:
        """Gather reports for one tick, which limits how often the database is written to."""
        tick_ends = time.monotonic() + TICK_SECONDS
        while self.outcome is None and not self.failure and (left := tick_ends - time.monotonic()) > 0:
            for report in self.process.receive(left):
                if "event" in report:
                    self.events.append(Progress.from_json(report["event"]))
                    self._start_turn()
                elif "outcome" in report:
                    self.outcome = SearchState.from_json(report["outcome"])
                elif "error" in report:
                    self.failure = f"The solver met an error ({report['error'][:300]}). Please report this."
                else:
                    self.failure = self.failure or _describe_exit(report["exited"])

    def _start_turn(self) -> None:
        """It counts from the first report, since on a busy computer the solver's start could use it all."""
        if self.stage.is_on_short_turn:
            self.turn_ends = min(self.turn_ends, time.monotonic() + TURN_SECONDS)

    def _store_and_renew(self) -> None:
        if stages.renew(self.stage):
            self.process.send({"stop": True})
        if self.events:
            stages.report(self.stage, self.problem, self.events)
            self.events = []

    def _watch(self, hung_at: float) -> None:
        if self.host.stopping.is_set():
            raise Interrupted
        if self.failure:
            raise Interrupted(self.failure)
        cap = settings.RTM_SOLVER_MEMORY_MB
        if cap and next(self.weighing_due) and self.process.memory_mb() > cap:
            raise Interrupted(
                f"The solver needed more than the {cap} MB of memory that it may use. "
                "Try fewer parts or the heuristic method, or ask an admin to raise RTM_SOLVER_MEMORY_MB."
            )
        if time.monotonic() > hung_at:
            raise Interrupted("The solver went on far past its time limit, and was stopped.")
        if time.monotonic() > self.turn_ends:
            raise TurnOver

    def _give_back(self, failure: str) -> None:
        self.process.kill()
        if failure:
            logger.warning("Run %s, %s stage: %s", self.stage.run_id, self.stage.name, failure)
        self._insist(lambda: stages.give_back(self.stage, failure))

    def _try(self, write: Callable[[], None]) -> bool:
        """The search goes on while the database is away. What it finds meanwhile is stored afterwards."""
        try:
            write()
        except DATABASE_AWAY:
            connection.close()
            return False
        return True

    def _insist(self, write: Callable[[], None]) -> None:
        """If the worker must stop first, the lease runs out and the stage is swept up."""
        while not self._try(write) and not self.host.stopping.wait(TICK_SECONDS):
            pass


def _gives_up(chosen: Settings, outcome: SearchState) -> bool:
    """Whether this stage ends the search of an `auto` run without a proof."""
    was_search = outcome.stages[-1].name != "alternatives"
    is_last = next_stage(chosen, outcome) in (None, "alternatives")
    return chosen.method == "auto" and was_search and is_last and not outcome.settled


def _describe_exit(status: int) -> str:
    if status == -signal.SIGKILL:
        return "The solver's process was killed, perhaps because its computer ran out of memory."
    cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    return f"The solver's process crashed ({cause}). Another method or seed may get past this; please report it."
