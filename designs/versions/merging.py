"""Carrying a draft over to a version that someone else saved meanwhile, so that neither's changes are lost."""

import json
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from designs.catalogue.parts.diff import show
from designs.common.merging import Merger, pair_by_content
from designs.models import PartRevision, Platform, Variant
from designs.versions.parts import free_id
from designs.versions.places import key_in_words, row_in_words
from solver.faults import JsonPath

Json = dict[str, Any]
Rows = dict[Hashable, Json]

# What tells one row of a list from the others. A rule is nothing but its content.
IDENTITIES: dict[JsonPath, Callable[[Json], Hashable]] = {
    ("parts",): lambda part: part["id"],
    ("rules",): lambda rule: (rule["kind"], *sorted((item["part"], item["operation"]) for item in rule["operations"])),
    ("pins", "orientations"): lambda pin: pin["part"],
    ("pins", "operations"): lambda pin: (pin["part"], pin["operation"]),
    ("pins", "equipment"): lambda pin: (pin["position"], pin["direction"]),
    ("installed",): lambda unit: (unit["position"], unit["direction"]),
}
REMOVED = "removed"


def merge_drafts(
    base: Json, mine: Json, theirs: Json, merger: Merger, renamed_batches: Mapping[str, str | None] | None = None
) -> Json:
    """Both sides' changes since `base`, field by field. All are drafts as JSON.

    `renamed_batches` gives the id in `base` of each batch of `mine`, or None for a new one, where that is known.
    The result may have faults that neither side had, such as a pin on a part that the other removed.
    """
    sides = [dict(draft) for draft in (base, mine, theirs)]
    was, own, other = (side.pop("batches") for side in sides)
    merge = _DraftMerge(merger)
    merged = merge.fields((), "", *sides)
    merged["batches"] = merge.batches(was, own, other, renamed_batches)
    merge.keep_parts_with_new_quantities(merged, sides[1]["parts"], sides[2]["parts"])
    return merged


class _DraftMerge:
    def __init__(self, merger: Merger) -> None:
        self.merger = merger

    def fields(self, path: JsonPath, place: str, base: Json, mine: Json, theirs: Json) -> Json:
        merged: Json = {}
        for key in base | mine | theirs:
            was, own, other = (side.get(key) for side in (base, mine, theirs))
            here = f"{place}, {key_in_words(key)}".removeprefix(", ")
            if (*path, key) in IDENTITIES:
                keyed = (_keyed(rows or [], IDENTITIES[*path, key]) for rows in (was, own, other))
                merged[key] = list(self.rows((*path, key), *keyed).values())
            elif key == "quantities":
                merged[key] = self.quantities(place, base.get(key, {}), mine[key], theirs[key])
            elif key == "kept":
                merged[key] = other if own == was else own
            elif isinstance(own, dict) and isinstance(other, dict):
                merged[key] = self.fields((*path, key), here, was or {}, own, other)
            else:
                merged[key] = self.merger.value(here, was, own, other, _WORDS.get(key, _in_words))
        return {key: value for key, value in merged.items() if value is not None}

    def quantities(self, place: str, *sides: dict[str, int]) -> dict[str, int]:
        base, mine, theirs = map(Counter, sides)
        return {
            part: amount
            for part in mine | theirs
            if (amount := self.merger.value(f"{place}, quantity of {part}", base[part], mine[part], theirs[part], str))
        }

    def rows(self, path: JsonPath, base: Rows, mine: Rows, theirs: Rows) -> Rows:
        def name(key: Hashable) -> str:
            return row_in_words(path, (base.get(key) or mine.get(key) or theirs[key]))

        merged = {}
        for key in self.merger.order(f"order of the {path[-1]}", list(base), list(mine), list(theirs), name):
            was, own, other = (side.get(key) for side in (base, mine, theirs))
            if own == was or other in (was, own):
                row = other if own == was else own
            elif path == ("rules",):
                row = own and other
            elif own and other and path[0] != "pins":
                row = self.fields((*path, 0), name(key), was or {}, own, other)
            else:
                # A pin's position, direction and module make sense only together.
                row = self.merger.value(name(key), was, own, other, lambda row: _in_words(row) if row else REMOVED)
            if row:
                merged[key] = row
        return merged

    def batches(
        self, base: list[Json], mine: list[Json], theirs: list[Json], renamed: Mapping[str, str | None] | None
    ) -> list[Json]:
        """A batch stays itself under another id, and two new ones that were given one id stay two."""
        own, other = _batches_by_origin(base, mine, "mine", renamed), _batches_by_origin(base, theirs, "theirs")
        old: Rows = {batch["id"]: batch for batch in base}
        added = [batch for key, batch in other.items() if key not in old]
        merged = self.rows(("batches",), old, {k: row for k, row in own.items() if k in old or row not in added}, other)
        taken = {batch["id"] for key, batch in merged.items() if batch["id"] == other.get(key, {}).get("id")}
        in_use = {batch["id"] for batch in merged.values()}
        for key, batch in merged.items():
            if batch["id"] != other.get(key, {}).get("id"):
                if batch["id"] in taken:
                    merged[key] = batch | {"id": free_id(batch["id"], taken | in_use)}
                    self.merger.notes.append(f"You both have a batch {batch['id']}. Yours is now {merged[key]['id']}.")
                taken.add(merged[key]["id"])
        return list(merged.values())

    def keep_parts_with_new_quantities(self, merged: Json, mine: list[Json], theirs: list[Json]) -> None:
        """The editor has no field for the quantity of a part that is gone, so it would vanish unseen."""
        present, own = {part["id"] for part in merged["parts"]}, {part["id"] for part in mine}
        for id_, part in {part["id"]: part for part in (*mine, *theirs) if part["id"] not in present}.items():
            batches = [batch for batch in merged["batches"] if batch["quantities"].get(id_)]
            if not batches:
                continue
            wanted = "; ".join(f"{batch['quantities'][id_]} in batch {batch['id']}" for batch in batches)
            words = (wanted, REMOVED) if id_ in own else (REMOVED, wanted)
            if self.merger.prefers_theirs(f"part {id_}", *words) != (id_ in own):
                merged["parts"].append(part)
            else:
                merged["batches"] = [
                    batch | {"quantities": {key: amount for key, amount in batch["quantities"].items() if key != id_}}
                    for batch in merged["batches"]
                ]


def _keyed(rows: list[Json], identity: Callable[[Json], Hashable]) -> Rows:
    """Duplicates are kept apart by a count, so that saving reports them."""
    seen: Counter[Hashable] = Counter()
    keyed: Rows = {}
    for row in rows:
        key = identity(row)
        keyed[key, seen[key]] = row
        seen[key] += 1
    return keyed


def _batches_by_origin(
    base: list[Json], batches: list[Json], side: str, known: Mapping[str, str | None] | None = None
) -> Rows:
    def contents(rows: list[Json]) -> dict[str, str]:
        return {batch["id"]: json.dumps(batch | {"id": ""}, sort_keys=True) for batch in rows}

    old, new = contents(base), contents(batches)
    gone, fresh = ({id_: one[id_] for id_ in one if id_ not in other} for one, other in ((old, new), (new, old)))
    inferred = {id_: id_ for id_ in new if id_ in old} | pair_by_content(gone, fresh)
    origins: dict[str, str | None] = dict(inferred if known is None else known)
    return {origins.pop(batch["id"], None) or (side, index): batch for index, batch in enumerate(batches)}


def _in_words(value: Any) -> str:
    if isinstance(value, dict):
        said = {key: item for key, item in value.items() if item not in (None, {}) and key != "kept"}
        return ", ".join(f"{key_in_words(key)} {_WORDS.get(key, _in_words)(item)}" for key, item in said.items())
    return show(value)


_WORDS: dict[str, Callable[[Any], str]] = {
    "revision": lambda pk: show(PartRevision.objects.filter(pk=pk).values_list("number", flat=True).first()),
    "platform": lambda pk: show(Platform.objects.filter(pk=pk).first()),
    "as_built": lambda pk: str(Variant.objects.filter(pk=pk).first() or "a new machine"),
    "quantities": lambda amounts: ", ".join(f"{amount} of {part}" for part, amount in amounts.items()),
    "sequence": lambda loads: ", ".join(part or "empty" for part in loads) if loads else "from the quantities",
    "repeats": lambda repeats: str(repeats or "from the quantities"),
    "available_time": lambda minutes: show(minutes, "min") if minutes else "from the shifts",
}
