"""Side runs: searches of a version's problem with something changed, which leave the version as it is.

They go through the same stages and actors. They store no variant, and what they prove is never shared with the
version. `Run.objects` and `version.runs` leave them out, and they end with `signals.side_run_ended`.
"""

from typing import Any

from designs.models import Run, User, Version
from designs.runs.starting import queue_run
from solver import EFFORT_SECONDS, SearchState, Settings


def queue_side_run(
    user: User, version: Version, changes: dict[str, Any], effort: str, start: SearchState | None = None
) -> Run:
    """`changes` replace keys of the problem, which must stay valid. The caller checks the role, in a transaction."""
    settings = Settings(time_limit=EFFORT_SECONDS[effort], alternatives=0, explain=False)
    return queue_run(user, version, effort, settings, start or SearchState(), problem_changes=changes)
