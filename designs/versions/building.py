"""From a draft to its problem, and from a version back to its draft."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from designs.common.errors import FaultLike, Invalid
from designs.models import PartRevision, Platform, Version
from designs.versions.built_machine import (
    BuiltMachine,
    built_machine_of,
    find_built_machine,
    with_kept_parts,
    without_kept_parts,
)
from designs.versions.draft import Draft, DraftBatch, DraftPart, DraftPins, KeptSequence, PartOperation, Shifts
from designs.versions.loading import kept_sequence, plan_batch, wanted_quantities
from designs.versions.parts import (
    OperationIds,
    assemble_parts,
    free_id,
    operation_ids,
    owners_of_operations,
    revisions_of,
    sole_part,
)
from designs.versions.places import draft_fault
from solver import InvalidInput, Problem, parse_problem
from solver.faults import JsonPath
from solver.formats.validation.raw import suggestion

_MOST_HINTS = 100


@dataclass(frozen=True)
class Built:
    """What `save_version` needs."""

    problem: Problem
    revisions: dict[str, PartRevision]
    platform: Platform | None
    planning: dict[str, Any]


def build_problem(draft: Draft, name: str, base: Version | None = None) -> Built:
    """Saves nothing. Operations keep the ids that they have in `base`. The faults' paths lead into the draft."""
    return _Builder(draft, base).build(name)


def names_what_is_gone(fault: FaultLike) -> bool:
    """Whether this fault of a draft is that it names a part, operation or orientation which it does not have."""
    return fault.message.startswith(("unknown part ", "unknown orientation ")) or " has no operation " in fault.message


def draft_of(version: Version) -> Draft:
    """The draft that builds this version's problem again. What still follows from its planning is left out."""
    return Draft.from_json(draft_json_of(version))


def draft_json_of(version: Version) -> dict[str, Any]:
    """As `draft_of(version).to_json()`, without the time that it takes to validate many thousand rules."""
    problem = version.problem
    owners = owners_of_operations(problem)
    names = {id_: {"part": part, "operation": code} for (part, code), id_ in operation_ids(version).items()}
    shifts = Shifts.from_json(version.planning["shifts"]) if version.planning.get("shifts") else None
    follows_shifts = shifts and shifts.minutes == problem["available_time"]
    pins = problem.get("pins", {})
    pins = pins | {"operations": [pin | names[pin["operation"]] for pin in pins.get("operations", ())]}
    built = built_machine_of(version)
    pins, free = without_kept_parts(built, version, pins) if built else (pins, set())
    draft = Draft.from_json(
        {
            "parts": [
                DraftPart(id=part, revision=revision.pk, free=part in free)
                for part, revision in revisions_of(version).items()
            ],
            "platform": version.platform_id,
            "machine": problem["machine"],
            "shifts": shifts,
            "available_time": None if follows_shifts else problem["available_time"],
            "batches": [_draft_batch(batch, version) for batch in problem["batches"]],
            "pins": pins,
            "as_built": built.variant.pk if built else None,
            "installed": () if built else problem.get("installed", ()),
            "effort": version.effort,
        }
    )
    rules = [
        {"kind": rule["kind"], "operations": [names[id_] for id_ in rule["operations"]]}
        for rule in problem.get("rules", ())
        if sole_part(rule, owners) is None
    ]
    return draft.to_json() | {"rules": rules}


def _draft_batch(frozen: dict[str, Any], version: Version) -> DraftBatch:
    by_hand, positions = DraftBatch.from_json(frozen), version.problem["machine"]["positions"]
    quantities = version.planning.get("quantities", {}).get(by_hand.id, {})
    kept = None
    if by_hand.id in version.planning.get("kept_sequences", ()):
        kept = KeptSequence(positions=positions, quantities=quantities, sequence=frozen["sequence"])
    for derived in (("sequence", "repeats"), ("sequence",), ("repeats",), ()):
        batch = by_hand.replace(quantities=quantities, kept=kept, **dict.fromkeys(derived))
        with suppress(Invalid):
            if plan_batch(batch, positions) == (by_hand.sequence, by_hand.repeats):
                return batch
    return by_hand


class _Builder:
    """Gathers every fault of a draft on the way to its problem."""

    def __init__(self, draft: Draft, base: Version | None) -> None:
        self.draft, self.base = draft, base
        self.data = draft.to_json()
        self.faults: list[FaultLike] = []
        self.codes: dict[str, list[str]] = defaultdict(list)

    @cached_property
    def earlier_operations(self) -> OperationIds:
        return operation_ids(self.base) if self.base else {}

    def build(self, name: str) -> Built:
        revisions, platform = self.revisions(), self.platform()
        machine = self.data["machine"] or (platform.machine() if platform else None)
        if machine is None and self.draft.platform is None:
            self.fault(("machine",), "is missing: choose a platform, or give the machine's figures")
        if machine is None or len(revisions) < len(self.draft.parts):
            raise Invalid(self.faults)

        assembled, ids = assemble_parts(revisions, self.base)
        pins, installed, as_built = self.draft.pins, self.draft.installed, None
        if built := self.built_machine(machine):
            free = [id_ for id_, part in zip(revisions, self.draft.parts, strict=True) if part.free]
            joined, as_built = with_kept_parts(built, revisions, free, self.data["pins"])
            pins, installed = DraftPins.from_json(joined), built.equipment
        problem = {
            "format": "rtm-problem/1",
            "name": name,
            "machine": machine,
            "available_time": self.available_time(),
            **assembled,
            # These come first, so that the path of a fault in one holds for the draft as well.
            "rules": self.rules(ids) + assembled["rules"],
            "batches": self.batches(machine["positions"], list(revisions)),
            "pins": self.pins(pins, ids),
            **({"installed": [unit.to_json() for unit in installed]} if installed else {}),
        }
        quantities = {batch.id: wanted for batch in self.draft.batches if (wanted := wanted_quantities(batch))}
        kept = [batch.id for batch in self.draft.batches if kept_sequence(batch, machine["positions"])]
        planning = {"shifts": self.data["shifts"], "quantities": quantities, "kept_sequences": kept}
        planning["as_built"] = as_built
        return Built(self.parse(problem), revisions, platform, {key: item for key, item in planning.items() if item})

    def fault(self, path: JsonPath, message: str) -> None:
        self.faults.append(draft_fault(self.data, path, message))

    def parse(self, data: dict[str, Any]) -> Problem:
        """An entry that already has a fault is incomplete in `data`, so what the solver says of it is left out."""
        faulty = {_entry(fault.path) for fault in self.faults}
        try:
            problem = parse_problem(data)
        except InvalidInput as error:
            raise Invalid(
                [*self.faults, *(item for item in error.faults if _entry(item.path) not in faulty)]
            ) from error
        if self.faults:
            raise Invalid(self.faults)
        return problem

    def revisions(self) -> dict[str, PartRevision]:
        known = PartRevision.objects.select_related("part").in_bulk([part.revision for part in self.draft.parts])
        earlier = {revision.part_id: id_ for id_, revision in revisions_of(self.base).items()} if self.base else {}
        given = {part.id for part in self.draft.parts if part.id}
        found: dict[str, PartRevision] = {}
        for index, part in enumerate(self.draft.parts):
            if (revision := known.get(part.revision)) is None:
                self.fault(("parts", index, "revision"), f"there is no part revision {part.revision}")
            elif part.id in found:
                self.fault(("parts", index, "id"), f"duplicate part id {part.id!r}")
            else:
                found[part.id or free_id(earlier.get(revision.part_id, revision.part.code), {*given, *found})] = (
                    revision
                )
                if revision.part.is_archived and revision.part_id not in earlier:
                    self.fault(("parts", index, "revision"), f"part {revision.part.code!r} is archived")
        return found

    def platform(self) -> Platform | None:
        if self.draft.platform is None:
            return None
        platform = Platform.objects.filter(pk=self.draft.platform).first()
        if platform is None:
            self.fault(("platform",), f"there is no platform {self.draft.platform}")
        elif platform.is_archived and not (self.base and self.base.platform_id == platform.pk):
            self.fault(("platform",), f"{platform.name!r} is archived")
        return platform

    def built_machine(self, machine: dict[str, Any]) -> BuiltMachine | None:
        """None if it has a fault, so that its units and pins do not add one each."""
        if self.draft.as_built is None:
            return None
        faults_before = len(self.faults)
        if self.draft.installed:
            self.fault(("installed",), "must be left out, since the machine as built gives it")
        if (built := find_built_machine(self.draft.as_built)) is None:
            self.fault(("as_built",), f"there is no variant {self.draft.as_built}")
            return None
        needs = {
            "positions": max(unit.position for unit in built.equipment),
            "max_turret_modules": max(unit.modules for unit in built.equipment),
        }
        for key, least in needs.items():
            if machine[key] < least:
                self.fault(("machine", key), f"must be at least {least} for the equipment of the machine as built")
        return built if len(self.faults) == faults_before else None

    def available_time(self) -> float | None:
        shifts = self.draft.shifts
        if shifts and shifts.shifts_per_day * shifts.hours_per_shift > 24:
            self.fault(("shifts", "hours_per_shift"), "these shifts add up to more than 24 hours a day")
        if shifts is None and self.draft.available_time is None:
            self.fault(("available_time",), "is missing: give the shifts, or the time in minutes")
        return self.draft.available_time or (shifts.minutes if shifts else None)

    def batches(self, positions: int, parts: list[str]) -> list[dict[str, Any]]:
        batches = []
        for index, batch in enumerate(self.draft.batches):
            entry: dict[str, Any] = {"id": batch.id} | ({"setup_time": batch.setup_time} if batch.setup_time else {})
            for part in (part for part in batch.quantities if part not in parts):
                self.fault(("batches", index, "quantities"), f"unknown part {part!r}{suggestion(part, parts)}")
            try:
                entry["sequence"], entry["repeats"] = plan_batch(batch, positions)
            except Invalid as error:
                self.fault(("batches", index, *error.faults[0].path), error.faults[0].message)
            batches.append(entry)
        return batches

    def rules(self, ids: OperationIds) -> list[dict[str, Any]]:
        rules = []
        for index, rule in enumerate(self.draft.rules):
            path = ("rules", index, "operations")
            members = [self.operation(member, ids, (*path, n)) for n, member in enumerate(rule.operations)]
            if len({member.part for member in rule.operations}) == 1:
                self.fault(path, f"all belong to part {rule.operations[0].part!r}, so the rule belongs in that part")
            rules.append({"kind": rule.kind, "operations": members})
        return rules

    def pins(self, chosen: DraftPins, ids: OperationIds) -> dict[str, Any]:
        operations = [
            pin.model_dump(exclude={"part"}, exclude_none=True)
            | {"operation": self.operation(pin, ids, ("pins", "operations", index, "operation"))}
            for index, pin in enumerate(chosen.operations)
        ]
        return {kind: pins for kind, pins in (chosen.to_json() | {"operations": operations}).items() if pins}

    def operation(self, named: PartOperation, ids: OperationIds, path: JsonPath) -> str | None:
        if (named.part, named.operation) not in ids:
            if not self.codes:
                for part, code in ids:
                    self.codes[part].append(code)
            codes = self.codes[named.part]
            # An operation that the base version had was removed, not misspelt.
            is_slip = len(self.faults) < _MOST_HINTS and (named.part, named.operation) not in self.earlier_operations
            hint = suggestion(named.operation, codes) if is_slip else ""
            missing = f"part {named.part!r} has no operation {named.operation!r}{hint}"
            self.fault(path, missing if codes else f"unknown part {named.part!r}")
        return ids.get((named.part, named.operation))


def _entry(path: JsonPath) -> JsonPath:
    return path[:3] if path[:1] == ("pins",) else path[:2]
