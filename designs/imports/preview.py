"""What an import would do. Every kind of import shows this first, and applies only what it showed."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Literal

from django.core.files import File

from designs.catalogue.parts.content import Content
from designs.catalogue.parts.diff import Change
from designs.common.errors import FaultLike, Invalid, Stale
from designs.common.validation import UNSTORABLE
from designs.imports.table_reading import Reading
from solver import Fault, limits

State = Literal["new", "changed", "unchanged"]

# What a new part is compared with.
NO_PART: Content = {"sides": [], "orientations": [], "operations": []}


@dataclass(frozen=True)
class Item:
    """A part, an operation type or a route of the file."""

    subject: str
    state: State
    summary: str = ""
    changes: Sequence[Change] = ()
    notes: Sequence[str] = ()


@dataclass
class Preview:
    """`fingerprint` stands for the file as it was read, and for everything in the catalogue that it touches."""

    items: list[Item] = field(default_factory=list)
    faults: Sequence[FaultLike] = ()
    notes: list[str] = field(default_factory=list)
    fingerprint: str = ""
    reading: Reading | None = None

    @property
    def counts(self) -> dict[str, int]:
        states = [item.state for item in self.items]
        return {"new": states.count("new"), "changed": states.count("changed"), "unchanged": states.count("unchanged")}

    @property
    def changes_something(self) -> bool:
        return any(item.state != "unchanged" for item in self.items)

    def require_applicable(self, fingerprint: str | None) -> None:
        """`fingerprint` is that of the preview that the user saw, or None to import in one step."""
        if fingerprint is not None and fingerprint != self.fingerprint:
            raise Stale(
                "The catalogue, or the way the file is read, has changed since the preview. Nothing was imported."
            )
        if self.faults:
            raise Invalid(self.faults)


def fingerprint_of(*data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def file_bytes(file: File) -> bytes:
    """At most one byte past the size limit, which is enough to refuse the file."""
    file.seek(0)
    return bytes(file.read(limits.FILE_BYTES + 1))


def file_name(file: File) -> PurePath:
    return PurePath(UNSTORABLE.sub("", file.name or "") or "a file")


def solver_faults(error: Invalid) -> list[Fault]:
    """A service's faults in the form that `Origins` can place."""
    return [Fault(fault.place, fault.message, fault.path) for fault in error.faults]


def count_of(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
