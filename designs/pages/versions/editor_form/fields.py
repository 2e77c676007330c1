"""The entries as the templates need them: each with its name, what is derived for it, and its faults."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from designs.common.errors import FaultLike
from designs.pages.versions.editor_form.derived import Outcome
from designs.pages.versions.editor_form.entries import MOST_OPERATION_FIELDS, Entries
from designs.pages.versions.editor_form.paging import ListPage
from designs.versions.places import place_in_words
from solver.faults import JsonPath


@dataclass
class Field:
    name: str
    typed: str
    derived: str
    errors: list[str] = field(default_factory=list)

    @property
    def value(self) -> str:
        return self.typed or self.derived


@dataclass(frozen=True)
class LinkedFault:
    """`anchor` is the name of the nearest field, row or section. It may be on another page of its list."""

    place: str
    message: str
    anchor: str
    is_shown: bool


def bind_fields(
    entries: Entries,
    pages: Mapping[str, ListPage],
    outcomes: Mapping[str, Outcome],
    faults: Iterable[FaultLike],
    names: Entries,
) -> tuple[dict[str, Any], list[LinkedFault]]:
    """The same tree with a `Field` for each text, and in each row its name as `row`, `number` and `outcome`.

    A long list has only the rows of its page. `names` is a tree of the same shape in which every batch has its id.
    """
    derived = {name: value for outcome in outcomes.values() for name, value in outcome.values.items()}
    named: dict[str, Any] = {}

    def bind(entry: Any, path: JsonPath) -> Any:
        name = field_name(path)
        if isinstance(entry, dict):
            named[name] = {key: bind(item, (*path, key)) for key, item in entry.items()}
            named[name] |= {"row": name, "outcome": outcomes.get(name)}
            named[name]["number"] = path[-1] + 1 if path and isinstance(path[-1], int) else None
        elif path[-1] == "operations" and path[0] == "rules" and len(entry) > MOST_OPERATION_FIELDS:
            named[name] = Field(f"{name}-lines", "\n".join(entry), "")
        elif isinstance(entry, list):
            shown = pages[name].shown if name in pages else range(len(entry))
            named[name] = [bind(entry[index], (*path, index)) for index in shown]
        else:
            named[name] = Field(name, entry, derived.get(name, ""))
        return named[name]

    tree = bind(entries, ())
    linked = []
    for fault in faults:
        around = (field_name(fault.path[:length]) for length in range(len(fault.path), -1, -1))
        anchor = next(name for name in around if name in named)
        if isinstance(named[anchor], Field):
            named[anchor].errors.append(fault.message)
        is_shown = anchor not in pages or anchor == field_name(fault.path)
        # A fault inside a part has a path into the problem, which the entries do not share.
        in_entries = bool(anchor) and (fault.path[0] != "parts" or len(fault.path) <= 3)
        place = place_in_words(names, fault.path) if in_entries else fault.place
        linked.append(LinkedFault(place, fault.message, anchor if is_shown else field_name(fault.path), is_shown))
    return tree, linked


def field_name(path: JsonPath) -> str:
    return "-".join(map(str, path))
