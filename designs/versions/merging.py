"""Carrying a draft over to a version that someone else saved meanwhile, so that neither's changes are lost."""

import json
from typing import Any

from designs.versions.draft import Draft

# The keys that tell one entry of a list from the others. A rule is nothing but its content.
IDENTITIES = {
    "parts": ("id",),
    "batches": ("id",),
    "rules": ("kind", "operations"),
    "orientations": ("part",),
    "operations": ("part", "operation"),
    "equipment": ("position", "direction"),
}
# Objects whose keys can be changed independently. Any other entry is taken whole from one side.
GROUPS = {"machine", "times", "costs", "shifts", "pins"}


def merge_drafts(base: Draft, mine: Draft, theirs: Draft) -> tuple[Draft, list[str]]:
    """Both sides' changes since `base`, and the places where both changed one thing. There, `mine` stands.

    The result may have faults that neither side had, such as a pin on a part that the other removed.
    """
    clashes: list[str] = []
    merged = _merge_keys(base.to_json(), mine.to_json(), theirs.to_json(), (), clashes)
    return (Draft.from_json(merged) if merged["parts"] else mine), clashes


def _merge_keys(base: dict, mine: dict, theirs: dict, place: tuple[str, ...], clashes: list[str]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for key in mine | theirs:
        sides: tuple[Any, Any, Any]
        sides, here = (base.get(key), mine.get(key), theirs.get(key)), (*place, key.replace("_", " "))
        if key in IDENTITIES:
            merged[key] = _merge_entries(key, sides, here, clashes)
        elif key in GROUPS and None not in sides:
            merged[key] = _merge_keys(*sides, here, clashes)
        else:
            merged[key] = _choose(*sides, here, clashes)
    # A machine leaves out the limits that are off.
    return {key: value for key, value in merged.items() if value is not None}


def _merge_entries(name: str, sides: tuple[list, ...], place: tuple[str, ...], clashes: list[str]) -> list[Any]:
    base, mine, theirs = (_by_identity(entries, IDENTITIES[name]) for entries in sides)
    chosen = [
        _choose(base.get(key), mine.get(key), theirs.get(key), (*place, " ".join(key[0])), clashes)
        for key in mine | theirs
    ]
    return [entry for entry in chosen if entry is not None]


def _by_identity(entries: list[dict[str, Any]], keys: tuple[str, ...]) -> dict[tuple[tuple[str, ...], int], Any]:
    """Duplicates are kept apart by a count, so that saving reports them."""
    found: dict[tuple[tuple[str, ...], int], Any] = {}
    for entry in entries:
        identity = tuple(entry[key] if isinstance(entry[key], str) else json.dumps(entry[key]) for key in keys)
        count = 0
        while (identity, count) in found:
            count += 1
        found[identity, count] = entry
    return found


def _choose(base: Any, mine: Any, theirs: Any, place: tuple[str, ...], clashes: list[str]) -> Any:
    if mine == base:
        return theirs
    if theirs not in (base, mine):
        clashes.append(", ".join(place))
    return mine
