"""Part revisions as they stand in a problem, where an operation's id must be unique among all parts."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from designs.catalogue.parts.content import Content, contents_of_revisions
from designs.models import Operation, PartRevision, Version
from solver import limits

# The id in the problem of each operation, by the part's id and the operation's code.
OperationIds = dict[tuple[str, str], str]


def revisions_of(version: Version) -> dict[str, PartRevision]:
    return {used.id_in_problem: used.revision for used in version.parts.select_related("revision__part")}


def owners_of_operations(problem: Mapping[str, Any]) -> dict[str, str]:
    return {operation["id"]: part["id"] for part in problem["parts"] for operation in part["operations"]}


def sole_part(rule: Mapping[str, Any], owners: Mapping[str, str]) -> str | None:
    """The part that a rule belongs to, or None for a rule across parts."""
    parts = {owners[operation] for operation in rule["operations"]}
    return parts.pop() if len(parts) == 1 else None


def operation_ids(version: Version) -> OperationIds:
    revisions = revisions_of(version)
    codes = defaultdict(list)
    for revision, code in Operation.objects.filter(revision__in=revisions.values()).values_list("revision", "code"):
        codes[revision].append(code)
    found: OperationIds = {}
    for part in version.problem["parts"]:
        ids, own = [operation["id"] for operation in part["operations"]], codes[revisions[part["id"]].pk]
        # An imported part has its codes as ids, in any order. A part with qualified ids is in its revision's order.
        in_order = ids if set(ids) == set(own) else own
        found |= {(part["id"], code): id_ for code, id_ in zip(in_order, ids, strict=True)}
    return found


def assemble_parts(revisions: Mapping[str, PartRevision], base: Version | None) -> tuple[dict[str, Any], OperationIds]:
    """The `parts`, `precedence` and `rules` that the revisions bring to a problem, and their operations' ids.

    A part whose revision is the one in `base` is taken over word for word.
    """
    earlier = revisions_of(base) if base else {}
    earlier_ids = operation_ids(base) if base else {}
    fresh = {part: revision for part, revision in revisions.items() if earlier.get(part) != revision}
    contents = dict(zip(fresh, contents_of_revisions(fresh.values()), strict=True))
    unchanged = set(revisions) - set(fresh)
    operations = [key for key in earlier_ids if key[0] in unchanged]
    operations += [(part, operation["id"]) for part, content in contents.items() for operation in content["operations"]]
    ids = _name_operations(operations, earlier_ids)

    pieces = _split(base.problem_file()) if base else {}
    for part, content in contents.items():
        pieces[part] = rename_operations(content, {item["id"]: ids[part, item["id"]] for item in content["operations"]})
    assembled: dict[str, Any] = {"parts": [], "precedence": [], "rules": []}
    for part in revisions:
        assembled["precedence"] += pieces[part].pop("precedence")
        assembled["rules"] += pieces[part].pop("rules")
        assembled["parts"].append({"id": part} | pieces[part])
    return assembled, ids


def rename_operations(content: Content, names: Mapping[str, str]) -> Content:
    return content | {
        "operations": [operation | {"id": names[operation["id"]]} for operation in content["operations"]],
        "precedence": [
            pair | {"before": names[pair["before"]], "after": names[pair["after"]]} for pair in content["precedence"]
        ],
        "rules": [rule | {"operations": [names[name] for name in rule["operations"]]} for rule in content["rules"]],
    }


def free_id(wanted: str, taken: Collection[str]) -> str:
    candidate, number = wanted[: limits.ID_LENGTH], 1
    while candidate in taken:
        number += 1
        suffix = f" ({number})"
        candidate = wanted[: limits.ID_LENGTH - len(suffix)] + suffix
    return candidate


def _name_operations(operations: Iterable[tuple[str, str]], earlier: OperationIds) -> OperationIds:
    """An operation keeps its earlier id. A new one has its code, or `part/code` where that would collide."""
    listed = list(operations)
    ids = {key: earlier[key] for key in listed if key in earlier}
    uses = Counter(code for _, code in listed)
    taken = set(ids.values())
    ids |= {key: key[1] for key in listed if key not in ids and uses[key[1]] == 1 and key[1] not in taken}
    taken = set(ids.values())
    for part, code in listed:
        if (part, code) not in ids:
            ids[part, code] = free_id(f"{part}/{code}", taken)
            taken.add(ids[part, code])
    return ids


def _split(problem: dict[str, Any]) -> dict[str, Content]:
    owners = owners_of_operations(problem)
    pieces = {part["id"]: part | {"precedence": [], "rules": []} for part in problem["parts"]}
    for pair in problem.get("precedence", ()):
        pieces[owners[pair["before"]]]["precedence"].append(pair)
    for rule in problem.get("rules", ()):
        if (part := sole_part(rule, owners)) is not None:
            pieces[part]["rules"].append(rule)
    return pieces
