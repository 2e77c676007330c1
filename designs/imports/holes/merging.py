"""Bringing a changed model into a part without losing what was edited by hand since its last import.

`base` is what that import generated, `edited` the part as it is now, and `fresh` what this import generates.
"""

from collections.abc import Mapping
from typing import Any

from designs.catalogue.parts.content import Content
from designs.common.merging import pair_by_content
from solver.holes.features import listed

NOTHING: Content = {"sides": [], "orientations": [], "operations": [], "precedence": [], "rules": []}


def renumbered_by_hand(base: Content, edited: Content) -> dict[str, str]:
    """The present code of each generated operation that is still there."""
    old, new = (
        {row["id"]: (tuple(row.get("at", ())), row.get("tool"), row.get("name")) for row in content["operations"]}
        for content in (base, edited)
    )
    return {was: now for now, was in pair_by_content(old, new).items()}


def sides_renamed_by_hand(base: Content, edited: Content) -> dict[str, str]:
    side_now = {row["id"]: row["side"] for row in edited["operations"]}
    return {
        row["side"]: side_now[row["id"]]
        for row in base["operations"]
        if row["id"] in side_now and row["side"] not in edited["sides"] and side_now[row["id"]] not in base["sides"]
    }


def renamed(content: Content, *, codes: Mapping[str, str], sides: Mapping[str, str]) -> Content:
    def code(name: str) -> str:
        return codes.get(name, name)

    def side(name: str) -> str:
        return sides.get(name, name)

    return content | {
        "sides": list(dict.fromkeys(map(side, content["sides"]))),
        "orientations": [row | {"vertical": side(row["vertical"])} for row in content["orientations"]],
        "operations": [row | {"id": code(row["id"]), "side": side(row["side"])} for row in content["operations"]],
        "precedence": [row | {key: code(row[key]) for key in ("before", "after")} for row in content["precedence"]],
    }


def merged(base: Content, edited: Content, fresh: Content, notes: list[str]) -> Content:
    """Where both changed one value, the model wins, and `notes` says so."""
    operations = _operations(base, edited, fresh, notes)
    codes = {row["id"] for row in operations}
    added_sides = [side for side in edited["sides"] if side not in base["sides"]]
    sides = list(dict.fromkeys([*fresh["sides"], *added_sides, *(row["side"] for row in operations)]))
    was, mine, new = (
        {(row["before"], row["after"]): row for row in each["precedence"]} for each in (base, edited, fresh)
    )
    pairs = {key: row for key, row in new.items() if key not in was or (key in mine and mine[key] == was[key])}
    pairs |= {key: row for key, row in mine.items() if row != was.get(key)}
    rules = [rule | {"operations": [code for code in rule["operations"] if code in codes]} for rule in edited["rules"]]
    return edited | {
        "sides": sides,
        "orientations": _orientations(base, edited, fresh, sides, notes),
        "operations": operations,
        "precedence": [row for key, row in pairs.items() if codes.issuperset(key)],
        "rules": [rule for rule in rules if len(rule["operations"]) > 1],
    }


def _operations(base: Content, edited: Content, fresh: Content, notes: list[str]) -> list[dict[str, Any]]:
    was, mine, new = ({row["id"]: row for row in content["operations"]} for content in (base, edited, fresh))
    operations, overruled = [], []
    for code, own in mine.items():
        if code not in was:
            operations.append(own)
        elif code in new:
            changed = [key for key in was[code] | new[code] if was[code].get(key) != new[code].get(key)]
            overruled += [
                f"{key} of {code}" for key in changed if own.get(key) not in (was[code].get(key), new[code].get(key))
            ]
            values = own | {key: new[code].get(key) for key in changed}
            operations.append({key: value for key, value in values.items() if value is not None})
    said = {
        "Operations that came from no model or hole table are kept": [code for code in mine if code not in was],
        "Operations that were deleted by hand stay deleted": [code for code in new if code in was and code not in mine],
        "Values that were set by hand give way to those of this import": overruled,
    }
    notes += [f"{what}: {listed(names)}." for what, names in said.items() if names]
    return operations + [row for code, row in new.items() if code not in was]


def _orientations(base: Content, edited: Content, fresh: Content, sides: list[str], notes: list[str]) -> list[Any]:
    is_referred_to = any(row.get("orientations") for row in edited["operations"])
    if edited["orientations"] == base["orientations"] and not is_referred_to:
        return fresh["orientations"]
    if new_sides := [side for side in sides if side not in edited["sides"]]:
        notes.append(
            f"The part's own orientations are kept. In each, these new sides are horizontal: {listed(new_sides)}."
        )
    return [row for row in edited["orientations"] if row["vertical"] in (None, *sides)] or fresh["orientations"]
