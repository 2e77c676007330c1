"""Ids as text in a field. An id is free text, so one that a field would change or split is written in quotes."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress

from designs.common.validation import UNSTORABLE

EMPTY_FIXTURE = "empty"
_EMPTY_WORDS = {EMPTY_FIXTURE, "-", "–", "—"}
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_PLACE = re.compile(rf"[ \t]*({_QUOTED}|[^,;\n]*)[ \t\r]*(?:[,;]\s*|\n\s*|\Z)")
_PAIR = re.compile(rf"\s*({_QUOTED}|[^:]*)\s*:(.*)", re.DOTALL)


def spell(id_: str, separators: str = "") -> str:
    plain = id_.isprintable() and id_ == id_.strip() and not id_.startswith('"') and not set(id_) & set(separators)
    return id_ if plain else json.dumps(id_, ensure_ascii=False)


def read_id(text: str) -> str:
    text = text.strip()
    if re.fullmatch(_QUOTED, text):
        with suppress(ValueError):
            return UNSTORABLE.sub("", json.loads(text))
    return text


def spell_sequence(sequence: Iterable[str | None]) -> str:
    return ", ".join(
        EMPTY_FIXTURE if part is None else f'"{part}"' if part.lower() in _EMPTY_WORDS else spell(part, ",;")
        for part in sequence
    )


def read_sequence(text: str) -> list[str | None]:
    # The pattern also matches the nothing at the very end.
    *places, _ = _PLACE.findall(text.strip())
    return [None if place.strip().lower() in _EMPTY_WORDS else read_id(place) for place in places]


def spell_pair(part: str, member: str) -> str:
    """An operation or an orientation with its part: `housing: 10`."""
    return f"{spell(part, ':')}: {spell(member)}"


def read_pair(text: str) -> tuple[str, str] | None:
    match = _PAIR.fullmatch(text)
    return (read_id(match[1]), read_id(match[2])) if match else None
