"""Strokes and feeds as the machine runs them. Under a rigid head they are the batch's, and not the part's own."""

from collections.abc import Sequence
from dataclasses import replace

from solver.checker.report import BatchTime, Cut


def under_rigid_head(cut: Cut, batches: Sequence[BatchTime]) -> dict[str, Cut]:
    """By batch, the cut with the head's stroke, feed and time. Empty for a cut that no rigid head carries."""
    return {
        batch.batch: replace(cut, stroke=head.stroke, feed=head.feed, time=head.time)
        for batch in batches
        if cut.direction == "vertical"
        and (head := batch.rigid_head)
        and any(carried.part == cut.part for carried in head.cuts)
    }


def as_run(cut: Cut, batches: Sequence[BatchTime]) -> Cut:
    """For a part of several batches, as in the one in which the head takes longest."""
    return max(under_rigid_head(cut, batches).values(), key=lambda each: each.time, default=cut)
