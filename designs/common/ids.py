"""Ids of rows as they arrive in an address or a form."""

from collections.abc import Iterable


def row_id(text: str) -> int | None:
    """None for a text that cannot be a primary key."""
    return int(text) if text.isascii() and text.isdigit() and len(text) <= 18 else None


def row_ids(texts: Iterable[str]) -> list[int]:
    return [number for number in map(row_id, texts) if number is not None]
