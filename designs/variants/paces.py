"""The pace of many variants at once, for lists. It follows from a variant's total time, without its layout."""

from collections.abc import Iterable

from designs.models import Variant, Version
from solver import Batch, is_cheaper
from solver.appraisal.pace import Pace, machine_pace


def paces_at(times: Iterable[tuple[int, float]]) -> dict[tuple[int, float], Pace | None]:
    """For each version's id and total time. Against the version's own time, so a what-if has negative headroom."""
    wanted = set(times)
    versions = Version.objects.filter(pk__in={version for version, _ in wanted})
    outputs = {
        pk: ([Batch.from_json(batch) for batch in batches], available)
        for pk, batches, available in versions.values_list("pk", "problem__batches", "problem__available_time")
    }
    return {(pk, time): machine_pace(outputs[pk][0], time, outputs[pk][1]) for pk, time in wanted}


def with_paces(variants: Iterable[Variant]) -> list[tuple[Variant, Pace | None]]:
    listed = list(variants)
    paces = paces_at((variant.version_id, variant.total_time) for variant in listed)
    return [(variant, paces[variant.version_id, variant.total_time]) for variant in listed]


def cheapest_for_their_time(version: Version) -> list[Variant]:
    """The version's cheapest variant, and each dearer one that is faster than all before it."""
    front: list[Variant] = []
    for variant in version.variants.meeting_output().prominent().defer("layout"):
        if not front or is_cheaper(variant.total_time, front[-1].total_time):
            front.append(variant)
    return front
