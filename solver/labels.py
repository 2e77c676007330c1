"""How a field of a record is named and explained to people, and the record as one flat row of such fields.

A `Label` stands in the field's annotation, beside its type and limits. Grids, forms, sheets, diffs, tables of the
database and the API all take their lists of fields from `labelled_fields`.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, GetJsonSchemaHandler
from pydantic.fields import FieldInfo

Kind = Literal["id", "text", "ids", "number", "whole", "flag"]

_KINDS: dict[Any, Kind] = {bool: "flag", int: "whole", float: "number", str: "text", tuple: "ids"}


@dataclass(frozen=True)
class Label:
    """A pair of numbers has a label for each. `key` names the field in a flat row, where its own name would not do.

    `other_titles` are further headers by which a table's column is known; case and punctuation do not count.
    A sheet is written with the key as its header, or else with `header`. `width` is in characters.
    """

    title: str
    help: str = ""
    _: KW_ONLY
    unit: str = ""
    key: str = ""
    header: str = ""
    other_titles: tuple[str, ...] = ()
    group: str = ""
    width: int = 14

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        described = handler(schema)
        words = f"{self.title} ({self.unit})." if self.unit else f"{self.title}."
        return described | {"description": f"{described.get('description', '')} {words} {self.help}".strip()}


@dataclass(frozen=True, eq=False)
class LabelledField:
    """`path` leads to the value in the record's JSON. `definition` is that of the whole pair, for half of one."""

    label: Label
    path: tuple[str | int, ...]
    kind: Kind
    definition: FieldInfo

    @property
    def key(self) -> str:
        return self.label.key or str(self.path[-1])

    @property
    def header(self) -> str:
        return self.label.header or self.key.replace("_", " ")

    @property
    def required(self) -> bool:
        return self.definition.is_required()

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "whole")

    def value_in(self, record: Mapping[str, Any]) -> Any:
        """From the record's JSON. A switch that is left out is off, and anything else None."""
        value: Any = record
        for step in self.path:
            if value is not None:
                value = value[step] if isinstance(step, int) else value.get(step)
        return bool(value) if self.kind == "flag" else value

    def is_left_out(self, value: Any) -> bool:
        """Whether the record's JSON goes without this value."""
        left_out = self.definition.exclude_if
        return value is None or bool(left_out and left_out(value))


def labelled_fields(record: type[BaseModel]) -> tuple[LabelledField, ...]:
    """In the record's order, with those of the records within it. Raises `TypeError` if a field has no label."""
    return tuple(_fields(record, ()))


def flat_row(fields: Iterable[LabelledField], record: Mapping[str, Any]) -> dict[str, Any]:
    """The values of a record's JSON by the fields' keys."""
    return {field.key: field.value_in(record) for field in fields}


def from_flat_row(fields: Iterable[LabelledField], row: Mapping[str, Any]) -> dict[str, Any]:
    """The record's JSON, not validated. Half of a pair stays beside None, so that validation reports it."""
    record: dict[str, Any] = {}
    for field in fields:
        value = row.get(field.key)
        *parents, last = field.path
        if isinstance(last, int):
            if value is not None:
                _within(record, parents[:-1]).setdefault(str(parents[-1]), [None, None])[last] = value
        else:
            parent = _within(record, parents)
            if not field.is_left_out(value):
                parent[last] = value
    return record


def empty_record(fields: Iterable[LabelledField], blank: Any) -> dict[str, Any]:
    """Every key of a record that has no pairs, each with `blank`."""
    record: dict[str, Any] = {}
    for field in fields:
        _within(record, field.path[:-1])[str(field.path[-1])] = blank
    return record


def by_group(fields: Iterable[LabelledField]) -> dict[str, list[LabelledField]]:
    groups: dict[str, list[LabelledField]] = {}
    for field in fields:
        groups.setdefault(field.label.group, []).append(field)
    return groups


def _within(record: dict[str, Any], path: Iterable[str | int]) -> dict[str, Any]:
    for step in path:
        record = record.setdefault(str(step), {})
    return record


def _fields(record: type[BaseModel], parents: tuple[str, ...]) -> Iterator[LabelledField]:
    for name, definition in record.model_fields.items():
        path, plain = (*parents, name), _plain_type(definition.annotation)
        labels = [item for item in definition.metadata if isinstance(item, Label)]
        if issubclass(plain, BaseModel):
            yield from _fields(plain, path)
        elif not labels:
            raise TypeError(f"{record.__name__}.{name} needs a Label, or no page or sheet could hold it")
        elif len(labels) == 2:
            yield from (LabelledField(label, (*path, half), "number", definition) for half, label in enumerate(labels))
        else:
            is_id = plain is str and definition.is_required()
            yield LabelledField(labels[0], path, "id" if is_id else _KINDS[plain], definition)


def _plain_type(annotation: Any) -> type:
    """Without its limits, and without “or None”."""
    if get_origin(annotation) in (Annotated, Union, UnionType):
        return _plain_type(next(inner for inner in get_args(annotation) if inner is not NoneType))
    return get_origin(annotation) or annotation
