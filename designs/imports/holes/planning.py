"""What importing a part's holes would do."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.core.files import File

from designs.catalogue.libraries.operations import next_ids
from designs.catalogue.parts.codes import look_alike_warnings, stored_codes
from designs.catalogue.parts.content import Content
from designs.catalogue.parts.diff import Change, diff_parts
from designs.catalogue.parts.saving import clean_content, code_faults, content_of
from designs.common.errors import Fault, Invalid
from designs.common.hashing import content_hash
from designs.common.validation import text_faults
from designs.imports.holes import merging
from designs.imports.holes.choices import LEAVE_OUT, Group, HoleChoices, group_id, groups_of
from designs.imports.holes.matching import hole_changes, match_holes
from designs.imports.holes.operations import Codes, Generated, GroupPlan, generate, plan_groups
from designs.imports.holes.sources import holes_in
from designs.imports.holes.tools import Toolbox
from designs.imports.preview import NO_PART, Item, Preview, count_of, file_bytes, file_name, fingerprint_of
from designs.models import HoleImport, Library, Operation, Part, Route
from solver import InvalidInput
from solver.holes.features import Hole, PartHoles, listed
from solver.holes.reading import with_holes
from solver.holes.sides import side_order
from solver.holes.tables.rows import HoleTableOptions

Reader = Callable[[HoleTableOptions], PartHoles]


@dataclass(frozen=True)
class HoleOptions:
    """Without a `part`, the code is the file's name. `like` is the code of a part whose choices to start from."""

    part: str = ""
    library: Library | None = None
    like: str = ""
    choices: HoleChoices = field(default_factory=HoleChoices)
    sheet: str = ""
    encoding: str = ""


@dataclass
class HolePreview(Preview):
    """`basis` stands for the part and the library as they are now; the fingerprint also for what is made of them."""

    code: str = ""
    part: Part | None = None
    found: PartHoles | None = None
    toolbox: Toolbox | None = None
    routes: dict[str, Route] = field(default_factory=dict)
    choices: HoleChoices = field(default_factory=HoleChoices)
    groups: list[GroupPlan] = field(default_factory=list)
    generated: Generated | None = None
    content: Content | None = None
    is_new_source: bool = True
    basis: str = ""

    @property
    def holes(self) -> list[dict[str, Any]]:
        return self.found.to_json()["holes"] if self.found else []

    @property
    def sides(self) -> list[str]:
        """As they were found, with the far ends from which something is cut."""
        used = {hole.side for plan in self.groups for hole in plan.holes}
        for plan in self.groups:
            if any(cut.at_far_end for cut in plan.machining.cuts):
                used |= {hole.far_end.side for hole in plan.holes if hole.far_end}
        return sorted(used, key=side_order)


@dataclass
class _Earlier:
    """A part's last import, under the codes and side names that the part has now."""

    holes: list[Hole] = field(default_factory=list)
    choices: HoleChoices = field(default_factory=HoleChoices)
    content: Content = field(default_factory=lambda: merging.NOTHING)
    codes: Codes = field(default_factory=dict)
    record: HoleImport | None = None


def digest_of(file: File) -> str:
    return hashlib.sha256(file_bytes(file)).hexdigest()


def read_file(file: File, options: HoleOptions) -> Reader:
    """Reads a model now, so that the catalogue need not be locked meanwhile. A table's unit is still to be chosen."""
    try:
        found = holes_in(file, HoleTableOptions(options.choices.unit, options.sheet, options.encoding))
    except InvalidInput as error:
        refusal = error

        def refuse(_: HoleTableOptions) -> PartHoles:
            raise refusal

        return refuse
    return (lambda _: found) if found.source == "model" else lambda table_options: holes_in(file, table_options)


def plan_import(file: File, read: Reader, options: HoleOptions) -> HolePreview:
    """Faults are in the preview, not raised."""
    code = options.part.strip() or file_name(file).stem
    preview = HolePreview(code=stored_codes([code]).get(code, code))
    preview.part = Part.objects.filter(code=preview.code).select_related("latest_revision").first()
    faults: list[Fault] = []
    try:
        _plan(preview, file, read, options, faults)
    except (Invalid, InvalidInput) as error:
        faults += [Fault(fault.place, fault.message, fault.path) for fault in error.faults]
    preview.faults = list(dict.fromkeys(faults))
    preview.fingerprint = fingerprint_of(preview.basis, preview.code, preview.content)
    return preview


def _plan(preview: HolePreview, file: File, read: Reader, options: HoleOptions, faults: list[Fault]) -> None:
    part = preview.part
    latest = part.latest_revision if part else None
    edited = content_of(latest) if latest else merging.NOTHING
    earlier = _earlier(part, edited)
    model = _like(options.like) if options.like else earlier
    found = read(HoleTableOptions(options.choices.over(model.choices).unit, options.sheet, options.encoding))
    if unstorable := next(text_faults(found.to_json()), None):
        raise Invalid.at("file", unstorable.message)
    holes, old_of = match_holes(earlier.holes, found.holes, by_tag=found.source == "table")
    preview.found = with_holes(found, holes)
    preview.notes = preview.found.notes
    groups = groups_of(holes)
    inherited = _inherited(model.choices, groups, old_of if model is earlier else {})
    choices = options.choices.over(inherited).without_the_usual(groups)
    library = options.library or _usual_library(model.record)
    toolbox = preview.toolbox = Toolbox(library, choices.material)
    preview.choices = choices = choices.replace(material=toolbox.material)
    preview.routes = {route.name: route for route in library.routes.prefetch_related("steps__type")}
    preview.basis = fingerprint_of(digest_of(file), part and (part.pk, part.edition), library.pk, library.edition)
    preview.groups = plan_groups(groups, choices, toolbox, preview.routes, faults)
    faults += _target_faults(preview, library) + _choice_faults(preview, options.choices, toolbox)
    if faults:
        return
    if not any(plan.machining.cuts for plan in preview.groups):
        raise Invalid.at("file", "has no hole to cut" if holes else "has no holes, so there is nothing to import")

    # No code is given twice, or a design's pin or rule would pass to another hole.
    taken = (
        list(Operation.objects.filter(revision__part=part).order_by().values_list("code", flat=True).distinct())
        if part
        else []
    )
    taken += [row["id"] for row in (*earlier.content["operations"], *edited["operations"])]
    kept = {name: earlier.codes.get(was.id, {}) for name, was in old_of.items()}
    preview.generated = generated = generate(preview.groups, choices, found.source == "model", kept, next_ids(taken))
    generated.content = clean_content(generated.content)
    sides = {earlier.choices.sides.get(side, side): choices.sides.get(side, side) for side in preview.sides}
    base, renamed = (merging.renamed(content, codes={}, sides=sides) for content in (earlier.content, edited))
    merge_notes = _datum_notes(earlier, edited, choices)
    preview.content = clean_content(merging.merged(base, renamed, generated.content, merge_notes))
    preview.notes = [*_notes_on_choices(preview.groups), *generated.notes, *preview.notes]
    preview.notes += [] if part else look_alike_warnings([preview.code])
    preview.is_new_source = not (
        earlier.record and (earlier.record.file.digest, earlier.choices) == (digest_of(file), choices)
    )
    changes = list(hole_changes(earlier.holes, holes, old_of)) if earlier.record else []
    preview.items = [_item(preview, preview.content, edited, changes, merge_notes)]


def _datum_notes(earlier: _Earlier, edited: Content, choices: HoleChoices) -> list[str]:
    generated = {row["id"] for row in earlier.content["operations"]}
    own = [row["id"] for row in edited["operations"] if "at" in row and row["id"] not in generated]
    has_moved = earlier.record and earlier.choices.datum != choices.datum
    return [f"The datum moves, but these operations keep their X and Y: {listed(own)}."] if own and has_moved else []


def _item(preview: HolePreview, content: Content, edited: Content, changes: list[Change], notes: list[str]) -> Item:
    cut = sum(len(plan.holes) for plan in preview.groups if plan.machining.cuts)
    size = f"{count_of(len(content['operations']), 'operation')} for {count_of(cut, 'hole')}"
    latest = preview.part and preview.part.latest_revision
    if not latest:
        return Item(preview.code, "new", f"{size} on: {', '.join(content['sides'])}", diff_parts(NO_PART, content))
    if content_hash(content) == latest.content_hash:
        return Item(preview.code, "unchanged", f"{size}, as in revision {latest.number}", changes)
    changes += diff_parts(edited, content)
    return Item(preview.code, "changed", f"{size}, becomes revision {latest.number + 1}", changes, notes)


def _earlier(part: Part | None, edited: Content) -> _Earlier:
    record = HoleImport.objects.behind(part.latest_revision) if part and part.latest_revision else None
    if record is None:
        return _Earlier()
    choices = HoleChoices.from_json(record.choices)
    holes = [Hole.model_validate(hole) for hole in record.holes]
    codes = merging.renumbered_by_hand(record.generated, edited)
    # A deleted operation's code may be another's by now.
    present = {row["id"] for row in edited["operations"]}
    deleted = [row["id"] for row in record.generated["operations"] if row["id"] not in codes and row["id"] in present]
    codes |= dict(
        zip(deleted, next_ids([*present, *(row["id"] for row in record.generated["operations"])]), strict=False)
    )
    sides = merging.sides_renamed_by_hand(merging.renamed(record.generated, codes=codes, sides={}), edited)
    found_as = {name: side for side, name in choices.sides.items()}
    return _Earlier(
        holes,
        choices.replace(sides=choices.sides | {found_as.get(was, was): now for was, now in sides.items()}),
        merging.renamed(record.generated, codes=codes, sides=sides),
        {hole: {role: codes.get(code, code) for role, code in own.items()} for hole, own in record.codes.items()},
        record,
    )


def _like(code: str) -> _Earlier:
    part = Part.objects.filter(code=code).select_related("latest_revision").first()
    earlier = _earlier(part, content_of(part.latest_revision)) if part and part.latest_revision else _Earlier()
    if earlier.record is None:
        raise Invalid.at("like", f"“{code[:60]}” is no part that was imported from a model or a hole table")
    return earlier


def _inherited(choices: HoleChoices, groups: list[Group], old_of: dict[str, Hole]) -> HoleChoices:
    """A group whose depth has changed has a new id, and takes the choice of its holes' former group."""
    kept = {}
    for group in groups:
        former = [old_of[hole.id] for hole in group.holes if hole.id in old_of]
        ids = [group_id(was) for was in former if abs(was.diameter - group.hole.diameter) < 0.01]
        if choice := next((choices.groups[name] for name in (group.id, *ids) if name in choices.groups), None):
            depth = choice.depth if group.hole.depth is None else None
            kept[group.id] = choice.replace(from_far_end=choice.from_far_end and group.can_turn, depth=depth)
    return choices.replace(groups=kept)


def _usual_library(record: HoleImport | None) -> Library:
    if record and not record.library.is_archived:
        return record.library
    libraries = Library.objects.filter(archived_at=None)[:2]
    if len(libraries) != 1:
        advice = "choose the one whose tools cut the holes" if libraries else "add a library with drills first"
        raise Invalid.at("library", f"is missing; {advice}")
    return libraries[0]


def _target_faults(preview: HolePreview, library: Library) -> list[Fault]:
    faults = [] if preview.part else [Fault("part", fault.message) for fault in code_faults(preview.code)]
    if preview.part and preview.part.is_archived:
        faults.append(Fault("part", f"“{preview.code}” is archived; restore it, or use another code"))
    return faults + [Fault("library", f"“{library}” is archived")] * library.is_archived


def _choice_faults(preview: HolePreview, given: HoleChoices, toolbox: Toolbox) -> list[Fault]:
    groups = [plan.group.id for plan in preview.groups]
    ends = [end for plan in preview.groups for hole in plan.holes for end in (hole, hole.far_end) if end]
    sides = list(dict.fromkeys(end.side for end in ends))
    faults = [
        Fault(key, f"“{name[:80]}” is not one of: {listed([f'“{other}”' for other in known])}")
        for key, names, known in (("groups", given.groups, groups), ("sides", given.sides, sides))
        for name in names
        if name not in known
    ]
    if given.material and given.material.casefold() != toolbox.material.casefold():
        faults.append(Fault("material", f"the library has types only for: {', '.join(toolbox.materials) or 'any'}"))
    names = [preview.choices.sides.get(side, side) for side in preview.sides]
    return faults + [Fault("sides", f"two sides are both named “{name}”") for name in names if names.count(name) > 1]


def _notes_on_choices(plans: list[GroupPlan]) -> list[str]:
    left_out = [hole.id for plan in plans if plan.choice.cut == LEAVE_OUT for hole in plan.holes]
    notes = [f"These holes are left out, and get no operation: {listed(left_out)}."] if left_out else []
    holes_by_note: dict[str, list[str]] = {}
    for plan in plans:
        for note in plan.machining.notes:
            holes_by_note.setdefault(note, []).extend(hole.id for hole in plan.holes)
    return notes + [f"{listed(holes, 6)}: {note}" for note, holes in holes_by_note.items()]
