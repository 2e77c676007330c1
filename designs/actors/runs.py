"""One actor for each stage of a run. The message holds only the stage's id, and goes to the queue of its run."""

import dramatiq
from dramatiq.middleware import CurrentMessage

from designs.common.queues import LONG_RUNS
from designs.models import StageName
from designs.worker.slots import SLOTS


def work_on_stage(stage_id: int) -> None:
    message = CurrentMessage.get_current_message()
    assert message
    SLOTS[message.queue_name].work_on(stage_id)


# Attempts and time limits belong to the stage's row, so dramatiq's own are off.
for name in StageName.values:
    dramatiq.actor(actor_name=name, queue_name=LONG_RUNS, max_retries=0, time_limit=float("inf"))(work_on_stage)
