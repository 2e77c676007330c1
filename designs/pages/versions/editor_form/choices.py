"""What the editor's lists offer, given the parts and the platform that are entered."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import Q

from designs.common.ids import row_ids
from designs.models import Operation, Orientation, PartRevision, Platform, RuleKind, Version
from designs.pages.common.efforts import EFFORTS
from designs.pages.versions.editor_form.entries import Entries, machine_entries, part_ids
from designs.pages.versions.editor_form.spelling import spell_pair
from designs.versions.diff import equipment_in_words
from solver import limits

Options = list[tuple[str, str]]


@dataclass(frozen=True)
class ChosenPart:
    id: str
    revision: PartRevision
    revisions: Options

    @property
    def is_behind(self) -> bool:
        return self.revision.part.latest_revision_id != self.revision.pk


@dataclass(frozen=True)
class Choices:
    """`parts` has an item for each entered part: None, if there is no such revision."""

    parts: list[ChosenPart | None]
    operations: Options
    orientations: Options
    platforms: Options
    differs_from_platform: bool

    rule_kinds = RuleKind.choices
    directions = [("horizontal", "Horizontal"), ("vertical", "Vertical")]
    equipment = [(str(size), equipment_in_words(size).capitalize()) for size in range(limits.TURRET_MODULES + 1)]
    efforts = EFFORTS


def choices_for(entries: Entries, base: Version | None) -> Choices:
    parts = _chosen_parts(entries)
    ids = {part.revision.pk: part.id for part in parts if part}
    operations = Operation.objects.filter(revision__in=ids).values_list("revision", "code", "name")
    orientations = Orientation.objects.filter(revision__in=ids).values_list("revision", "code")
    in_use = Q(pk=base.platform_id) if base else Q()
    platforms = {str(row.pk): row for row in Platform.objects.filter(Q(archived_at=None) | in_use).order_by("name")}
    platform = platforms.get(entries["platform"])
    return Choices(
        parts=parts,
        operations=[(spell_pair(ids[revision], code), name) for revision, code, name in operations],
        orientations=[(spell_pair(ids[revision], code),) * 2 for revision, code in orientations],
        platforms=[(pk, row.name) for pk, row in platforms.items()],
        differs_from_platform=platform is not None and machine_entries(platform) != entries["machine"],
    )


def _chosen_parts(entries: Entries) -> list[ChosenPart | None]:
    typed = [part["revision"] for part in entries["parts"]]
    revisions = {str(row.pk): row for row in PartRevision.objects.filter(pk__in=row_ids(typed)).select_related("part")}
    siblings = PartRevision.objects.filter(part__in=[row.part_id for row in revisions.values()]).order_by("-number")
    options: dict[int, Options] = defaultdict(list)
    for part, pk, number in siblings.values_list("part", "pk", "number"):
        options[part].append((str(pk), str(number) if options[part] else f"{number} (latest)"))
    return [
        ChosenPart(id_, row, options[row.part_id]) if (row := revisions.get(pk)) else None
        for id_, pk in zip(part_ids(entries), typed, strict=True)
    ]
