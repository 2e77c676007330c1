"""The entries as the templates need them: each with its name, what is derived for it, and its faults."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from designs.common.errors import FaultLike
from designs.pages.versions.editor_form.derived import Outcome
from designs.pages.versions.editor_form.entries import Entries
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
    """`anchor` is the name of the nearest field, row or section."""

    place: str
    message: str
    anchor: str


def bind_fields(
    entries: Entries, outcomes: Mapping[str, Outcome], faults: Iterable[FaultLike]
) -> tuple[dict[str, Any], list[LinkedFault]]:
    """The same tree with a `Field` for each text, and in each row its name as `row` and its `outcome`."""
    derived = {name: value for outcome in outcomes.values() for name, value in outcome.values.items()}
    named: dict[str, Any] = {}

    def bind(entry: Any, path: JsonPath) -> Any:
        name = field_name(path)
        if isinstance(entry, dict):
            named[name] = {key: bind(item, (*path, key)) for key, item in entry.items()}
            named[name] |= {"row": name, "outcome": outcomes.get(name)}
        elif isinstance(entry, list):
            named[name] = [bind(item, (*path, index)) for index, item in enumerate(entry)]
        else:
            named[name] = Field(name, entry, derived.get(name, ""))
        return named[name]

    tree = bind(entries, ())
    linked = []
    for fault in faults:
        names = (field_name(fault.path[:length]) for length in range(len(fault.path), -1, -1))
        anchor = next(name for name in names if name in named)
        if isinstance(named[anchor], Field):
            named[anchor].errors.append(fault.message)
        linked.append(LinkedFault(_in_words(fault.place), fault.message, anchor))
    return tree, linked


def field_name(path: JsonPath) -> str:
    return "-".join(map(str, path))


def _in_words(place: str) -> str:
    """Keys lose their underscores, and the user's quoted ids keep theirs."""
    return re.sub(r"""('[^']*'|"[^"]*")|_""", lambda match: match[1] or " ", place)
