"""A variant as the machine that was built: its equipment, and the pins that keep its parts where they are.

A version notes its built machine in `planning["as_built"]`: the `variant`, the parts that are `free`, and the
designer's own `pins` that those of the kept parts hide.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

from designs.models import PartRevision, Variant, Version
from designs.versions.parts import OperationIds, operation_ids, revisions_of
from solver import Assignment, Design, InstalledUnit, check
from solver.appraisal.retrofit import EquipmentChanges

Json = dict[str, Any]
# Orientation and operation pins, as a draft's JSON has them, by what each is about: a part, or a part and a code.
PartPins = dict[tuple[str, ...], Json]
PART_PIN_KINDS = ("orientations", "operations")


@dataclass(frozen=True)
class Before:
    """The built `variant` as a later problem sees it. `design` has what is in both, under that problem's ids.

    `operation_names` leads from the variant's ids to those.
    """

    variant: Variant
    design: Design
    operation_names: dict[str, str]


def before_retrofit(version: Version) -> Before | None:
    built = built_machine_of(version)
    return built.before(revisions_of(version), operation_ids(version)) if built else None


def built_machine_of(version: Version) -> "BuiltMachine | None":
    """None also for a retrofit whose installed equipment was imported or typed in."""
    noted = version.planning.get("as_built")
    return find_built_machine(noted["variant"]) if noted else None


def find_built_machine(variant_id: int) -> "BuiltMachine | None":
    variant = Variant.objects.select_related("version__design").filter(pk=variant_id).first()
    return BuiltMachine(variant) if variant else None


class BuiltMachine:
    def __init__(self, variant: Variant) -> None:
        self.variant, self.version = variant, variant.version

    @cached_property
    def revisions(self) -> dict[str, PartRevision]:
        return revisions_of(self.version)

    @cached_property
    def equipment(self) -> tuple[InstalledUnit, ...]:
        """If the variant is itself a retrofit, with what it left unused."""
        problem = self.version.load_problem()
        return EquipmentChanges(problem.installed, check(problem, self.variant.load_design()).cost_items).standing()

    def namesakes(self, revisions: Mapping[str, PartRevision]) -> dict[str, str]:
        """Of the parts with these revisions, those that the machine makes, each with the id that it has there."""
        left = {id_: revision.part_id for id_, revision in self.revisions.items()}
        found = {}
        for part in sorted(revisions, key=lambda part: left.get(part) != revisions[part].part_id):
            same = [id_ for id_, in_catalogue in left.items() if in_catalogue == revisions[part].part_id]
            if same:
                found[part] = part if part in same else same[0]
                del left[found[part]]
        return {part: found[part] for part in revisions if part in found}

    def unchanged(self, revisions: Mapping[str, PartRevision]) -> dict[str, str]:
        """The `namesakes` that have not been revised."""
        return {part: id_ for part, id_ in self.namesakes(revisions).items() if self.revisions[id_] == revisions[part]}

    def before(self, revisions: Mapping[str, PartRevision], ids: OperationIds) -> Before:
        """For a problem that has these parts and operations."""
        namesakes, orientations = self.namesakes(revisions), self.variant.layout["orientations"]
        rows = {
            id_: self._places[namesakes[part]][code]
            for (part, code), id_ in ids.items()
            if part in namesakes and code in self._places[namesakes[part]]
        }
        design = Design(
            orientations={part: orientations[id_] for part, id_ in namesakes.items()},
            assignments=tuple(row.replace(operation=id_) for id_, row in rows.items()),
        )
        return Before(self.variant, design, {row.operation: id_ for id_, row in rows.items()})

    def keeping_pins(self, revisions: Mapping[str, PartRevision], free: Collection[str], own: PartPins) -> PartPins:
        """What holds the unchanged parts that are not `free`. It gives way to each of the `own` pins that differs."""
        pins: PartPins = {}
        for part, id_ in self.unchanged(revisions).items():
            clamped = {"part": part, "orientation": self.variant.layout["orientations"][id_]}
            if part not in free and own.get((part,), clamped) == clamped:
                pins[part,] = clamped
                for code, row in self._places[id_].items():
                    pin = row.to_json() | {"part": part, "operation": code}
                    if own.get((part, code), {}).items() <= pin.items():
                        pins[part, code] = pin
        _loosen_behind_gaps([pin for pin in pins.values() if "module" in pin])
        return pins

    @cached_property
    def _places(self) -> dict[str, dict[str, Assignment]]:
        """By part and code."""
        rows = {row.operation: row for row in self.variant.load_design().assignments}
        places: dict[str, dict[str, Assignment]] = defaultdict(dict)
        for (part, code), id_ in operation_ids(self.version).items():
            places[part][code] = rows[id_]
        return places


def with_kept_parts(
    built: BuiltMachine, revisions: Mapping[str, PartRevision], free: list[str], pins: Json
) -> tuple[Json, Json]:
    """A draft's pins, followed by those that keep its parts; and the note by which `without_kept_parts` undoes it."""
    own = _by_subject(pins)
    keeping = built.keeping_pins(revisions, free, own)
    joined = {kind: [keeping.get(_subject(pin), {}) | _given(pin) for pin in pins[kind]] for kind in PART_PIN_KINDS}
    for subject, pin in keeping.items():
        if subject not in own:
            joined[_kind(pin)].append(pin)
    hidden = [pin for subject, pin in own.items() if subject in keeping]
    return pins | joined, {"variant": built.variant.pk, "free": free, "pins": hidden}


def without_kept_parts(built: BuiltMachine, version: Version, pins: Json) -> tuple[Json, set[str]]:
    """Of a version's pins, named as in a draft, the designer's own; and the parts that are free."""
    noted, revisions, present = version.planning["as_built"], revisions_of(version), _by_subject(pins)
    # A remedy may have taken one pin away. Its part is then free, and held by the rest as by the designer's own.
    loosened = {subject[0] for subject in built.keeping_pins(revisions, (), present) if subject not in present}
    free = loosened | set(noted["free"])
    keeping = built.keeping_pins(revisions, free, present)
    hidden = {_subject(pin): pin for pin in noted["pins"]}
    own: Json = {kind: [] for kind in PART_PIN_KINDS}
    for subject, pin in present.items():
        if pin != keeping.get(subject):
            own[_kind(pin)].append(pin)
        elif subject in hidden and hidden[subject].items() <= pin.items():
            own[_kind(pin)].append(hidden[subject])
    return pins | own, free


def _loosen_behind_gaps(pins: list[Json]) -> None:
    """A turret has no empty module. So where one may fall empty, those behind it must be able to move up."""
    used = defaultdict(set)
    for pin in pins:
        used[pin["position"], pin["direction"]].add(pin["module"])
    gaps = {unit: next(number for number in count(1) if number not in modules) for unit, modules in used.items()}
    for pin in pins:
        if pin["module"] > gaps[pin["position"], pin["direction"]]:
            del pin["module"]


def _by_subject(pins: Json) -> PartPins:
    return {_subject(pin): _given(pin) for kind in PART_PIN_KINDS for pin in pins.get(kind, ())}


def _subject(pin: Json) -> tuple[str, ...]:
    return (pin["part"], pin["operation"]) if "operation" in pin else (pin["part"],)


def _kind(pin: Json) -> str:
    return "operations" if "operation" in pin else "orientations"


def _given(pin: Json) -> Json:
    return {key: value for key, value in pin.items() if value is not None}
