"""What the editor's lists offer, given the parts and the platform that are entered."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate

from django.db.models import Q

from designs.common.ids import row_ids
from designs.models import Operation, Orientation, PartRevision, Platform, RuleKind, Version
from designs.pages.common.efforts import EFFORTS
from designs.pages.versions.editor_form.entries import Entries, machine_entries, part_ids
from designs.pages.versions.editor_form.spelling import read_pair, spell_pair
from designs.versions.built_machine import BuiltMachine, find_built_machine
from designs.versions.diff import equipment_in_words
from solver import limits

Options = list[tuple[str, str]]

MOST_ORIENTATIONS_OFFERED = 100
# Shared among the parts, each of which offers its newest.
REVISIONS_OFFERED = 3000
# In characters. The operations past it are not suggested, but can be typed.
ROOM_FOR_OPERATIONS = 400_000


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
    """`parts` has an item for each entered part: None, if there is no such revision.

    `unchanged` are the parts that the `built` machine makes in the same revision.
    """

    parts: list[ChosenPart | None]
    operations: Options
    orientations: dict[str, Options]
    platforms: Options
    differs_from_platform: bool
    built: BuiltMachine | None
    unchanged: Collection[str]

    rule_kinds = RuleKind.choices
    directions = [("horizontal", "Horizontal"), ("vertical", "Vertical")]
    equipment = [(str(size), equipment_in_words(size).capitalize()) for size in range(limits.TURRET_MODULES + 1)]
    efforts = EFFORTS

    @property
    def offers_all_orientations(self) -> bool:
        return sum(map(len, self.orientations.values())) <= MOST_ORIENTATIONS_OFFERED

    @property
    def built_equipment(self) -> Options:
        units = self.built.equipment if self.built else ()
        return [(f"Position {unit.position}, {unit.direction}", equipment_in_words(unit.modules)) for unit in units]

    def orientations_for(self, typed: str) -> Options:
        """Among many, those of the chosen part, and the first of each other part as the way to its others."""
        chosen, _ = read_pair(typed) or (next(iter(self.orientations), ""), "")
        whole = self.offers_all_orientations
        offered = (own if whole or part == chosen else own[:1] for part, own in self.orientations.items())
        return [option for own in offered for option in own]


def choices_for(entries: Entries, base: Version | None) -> Choices:
    parts = _chosen_parts(entries)
    ids = {part.revision.pk: part.id for part in parts if part}
    operations = Operation.objects.filter(revision__in=ids).values_list("revision", "code", "name")
    orientations = Orientation.objects.filter(revision__in=ids).values_list("revision", "code")
    by_part: dict[str, Options] = defaultdict(list)
    for revision, code in orientations:
        by_part[ids[revision]].append((spell_pair(ids[revision], code),) * 2)
    in_use = Q(pk=base.platform_id) if base else Q()
    platforms = {
        str(row.pk): row
        for row in Platform.objects.filter(Q(archived_at=None) | in_use).order_by("name__natural", "name")
    }
    platform = platforms.get(entries["platform"])
    built = next(map(find_built_machine, row_ids([entries["as_built"]])), None)
    return Choices(
        parts=parts,
        operations=_fitting([(spell_pair(ids[revision], code), name[:60]) for revision, code, name in operations]),
        orientations=dict(by_part),
        platforms=[(pk, row.name) for pk, row in platforms.items()],
        differs_from_platform=platform is not None and machine_entries(platform) != entries["machine"],
        built=built,
        unchanged=built.unchanged({part.id: part.revision for part in parts if part}) if built else (),
    )


def _fitting(options: Options) -> Options:
    sizes = accumulate(len(value) + len(text) + len('<option value=""></option>') for value, text in options)
    return [option for option, size in zip(options, sizes, strict=True) if size <= ROOM_FOR_OPERATIONS]


def _chosen_parts(entries: Entries) -> list[ChosenPart | None]:
    typed = [part["revision"] for part in entries["parts"]]
    revisions = {str(row.pk): row for row in PartRevision.objects.filter(pk__in=row_ids(typed)).select_related("part")}
    siblings = PartRevision.objects.filter(part__in=[row.part_id for row in revisions.values()]).order_by("-number")
    most_offered = REVISIONS_OFFERED // max(len(revisions), 1)
    options: dict[int, Options] = defaultdict(list)
    for part, pk, number in siblings.values_list("part", "pk", "number"):
        if len(options[part]) < most_offered or str(pk) in revisions:
            options[part].append((str(pk), str(number) if options[part] else f"{number} (latest)"))
    return [
        ChosenPart(id_, row, options[row.part_id]) if (row := revisions.get(pk)) else None
        for id_, pk in zip(part_ids(entries), typed, strict=True)
    ]
