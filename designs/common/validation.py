"""Checks on input that several services share."""

import re
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model

from designs.common.errors import Fault, Invalid

# PostgreSQL stores neither NUL nor half of a surrogate pair.
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def text_faults(value: Any, path: tuple[str | int, ...] = ()) -> Iterator[Fault]:
    """A fault for each text, anywhere in JSON-like data, that the database cannot hold."""
    if isinstance(value, str):
        if found := UNSTORABLE.search(value):
            message = f"{value[:60]!r} contains the character U+{ord(found.group()):04X}, which cannot be stored."
            yield Fault(", ".join(key for key in path if isinstance(key, str)), message, path)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from text_faults(key, path)
            yield from text_faults(item, (*path, key))
    elif isinstance(value, list | tuple):
        for index, item in enumerate(value):
            yield from text_faults(item, (*path, index))


def validate(instance: Model, *, exclude: tuple[str, ...] = ()) -> None:
    """Run a model's own validation, and raise `Invalid` with every fault under its field's name."""
    values = {field.name: getattr(instance, field.attname) for field in instance._meta.concrete_fields}
    if faults := list(text_faults(values)):
        raise Invalid(faults)
    try:
        instance.full_clean(exclude=exclude)
    except ValidationError as error:
        raise Invalid(
            Fault("", message) if field == NON_FIELD_ERRORS else Fault(field, message, (field,))
            for field, messages in error.message_dict.items()
            for message in messages
        ) from error
