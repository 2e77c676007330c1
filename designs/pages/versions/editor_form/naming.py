"""Operations as people name them: `PC-40: 010` as the editor does, or `PC-40/010` as the sheets do."""

from collections import Counter

from designs.common.ids import row_ids
from designs.models import Operation, Version
from designs.pages.versions.editor_form.entries import Entries, part_ids
from designs.pages.versions.editor_form.spelling import read_id, read_pair, spell_pair
from designs.versions.parts import operation_ids

Pair = tuple[str, str]


def respell_operations(entries: Entries, base: Version | None) -> None:
    """Write each operation of a rule or pin as `part: operation`. Text that fits no single operation stays."""
    rules, pins = (
        [row for row in rows if isinstance(row, dict)] for rows in (entries["rules"], entries["pins"]["operations"])
    )
    if not rules and not pins:
        return
    operations = _operations(entries)
    known, others, parts = set(operations), _other_names(operations, base), set(part_ids(entries))

    def respelled(text: str) -> str:
        if read_pair(text) in known:
            return text
        if found := others.get(read_id(text)):
            return spell_pair(*found)
        # So that the fault says which part lacks which operation.
        part, _, code = text.rpartition("/")
        return spell_pair(part, code) if part in parts and code else text

    for rule in rules:
        rule["operations"] = [respelled(member) for member in rule["operations"] if member]
    for pin in pins:
        pin["operation"] = respelled(pin["operation"])


def _operations(entries: Entries) -> list[Pair]:
    parts = {part["revision"]: id_ for part, id_ in zip(entries["parts"], part_ids(entries), strict=True)}
    rows = Operation.objects.filter(revision__in=row_ids(parts)).values_list("revision", "code")
    return [(parts[str(revision)], code) for revision, code in rows if str(revision) in parts]


def _other_names(operations: list[Pair], base: Version | None) -> dict[str, Pair]:
    """The ids of the base version come last, so they win: they are what its sheets print."""
    codes, known = Counter(code for _, code in operations), set(operations)
    names = {code: (part, code) for part, code in operations if codes[code] == 1}
    names |= {f"{part}/{code}": (part, code) for part, code in operations}
    return names | {id_: pair for pair, id_ in (operation_ids(base) if base else {}).items() if pair in known}
