"""What differs between two contents of a part, in an engineer's words. `parts/diff.html` shows it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from designs.catalogue.parts.content import Content
from designs.models import RuleKind
from solver.appraisal.wording import LONGEST_IN_SECONDS
from solver.labels import LabelledField
from solver.problem import OPERATION_FIELDS

NONE = "none"

# The things of one section: by identity, each with its title and its values by label.
Things = Mapping[Any, tuple[str, Mapping[str, str]]]


@dataclass(frozen=True)
class Detail:
    """A value as text. `before` is empty for a thing that was added, and `after` for one that was removed."""

    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Change:
    section: str
    kind: Literal["added", "removed", "changed"]
    subject: str
    details: tuple[Detail, ...] = ()


def diff_parts(old: Content, new: Content) -> list[Change]:
    """By section: Part, Sides, Orientations, Operations, Precedence, Rules. Order alone is no change."""
    before, after = _sections(old), _sections(new)
    return [change for section in before for change in diff_things(section, before[section], after[section])]


def diff_things(section: str, old: Things, new: Things) -> Iterator[Change]:
    for key, (subject, values) in new.items():
        if key not in old:
            said = tuple(Detail(label, "", value) for label, value in values.items() if value != NONE)
            yield Change(section, "added", subject, said)
        elif (was := old[key][1]) != values:
            differing = tuple(Detail(label, was[label], now) for label, now in values.items() if was[label] != now)
            yield Change(section, "changed", subject, differing)
    for key, (subject, values) in old.items():
        if key not in new:
            said = tuple(Detail(label, value, "") for label, value in values.items() if value != NONE)
            yield Change(section, "removed", subject, said)


def show(value: Any, unit: str = "") -> str:
    """Numbers in full, so that two that differ never read alike."""
    if value is None or value == "" or value == []:
        return NONE
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float) and unit == "min" and value < LONGEST_IN_SECONDS:
        return f"{60 * value:.15g} s"
    if isinstance(value, int | float):
        return f"{repr(float(value)).removesuffix('.0')} {unit}".strip()
    return ", ".join(sorted(value)) if isinstance(value, list) else str(value)


def shown_values(fields: Iterable[LabelledField], record: Mapping[str, Any]) -> dict[str, str]:
    """By the fields' titles."""
    return {field.label.title: show(field.value_in(record), field.label.unit) for field in fields}


def _sections(content: Content) -> dict[str, Things]:
    shared: dict[tuple[str, str], bool] = {}
    for pair in content.get("precedence", ()):
        key = pair["before"], pair["after"]
        shared[key] = shared.get(key, True) and pair.get("may_share_module", False)
    return {
        "Part": {"": ("Part", {"Name": show(content.get("name"))})},
        "Sides": {side: (side, {}) for side in content["sides"]},
        "Orientations": {
            item["id"]: (item["id"], {"Vertical side": show(item["vertical"])}) for item in content["orientations"]
        },
        "Operations": {item["id"]: (item["id"], _operation_values(item)) for item in content["operations"]},
        "Precedence": {
            key: (f"{key[0]} before {key[1]}", {"May share a module": "yes" if may_share else NONE})
            for key, may_share in shared.items()
        },
        "Rules": {
            (rule["kind"], frozenset(rule["operations"])): (
                f"{RuleKind(rule['kind']).label}: {', '.join(rule['operations'])}",
                {},
            )
            for rule in content.get("rules", ())
        },
    }


def _operation_values(operation: Mapping[str, Any]) -> dict[str, str]:
    return shown_values((field for field in OPERATION_FIELDS if field.key != "id"), operation)
