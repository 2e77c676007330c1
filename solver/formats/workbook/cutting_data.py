"""The ways in which a table may give feeds and speeds: as a range or as one value, by the minute or by the turn."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from solver import titles
from solver.formats.workbook.fields import Field, unit_beside, word_key
from solver.formats.workbook.numbers import read_number, split_range
from solver.formats.workbook.tables.table import SheetRow, Table
from solver.formats.workbook.units import (
    CUTTING_SPEED,
    FEED,
    FEED_PER_REVOLUTION,
    LENGTH,
    SPINDLE_SPEED,
    Quantity,
    Unreadable,
)

_DIGITS = 6
# Hardly a cut is slower than this in mm/min, and hardly one faster in mm/rev.
_FASTEST_PER_REVOLUTION = 4
_UNCLEAR_SPEED = set(map(word_key, (*titles.ANY_SPEED, *titles.LOWEST, *titles.HIGHEST)))
_ONE_FEED = (
    "There is one feed, taken as both the slowest and the fastest. Operations share a module only at a common feed, "
    "so a range may give a cheaper machine"
)


def _columns(name: str, quantity: Quantity, names: Sequence[str], in_other_unit: str = "") -> dict[str, Field]:
    """For one value, and for each end of a range."""
    aliases = {"": names, " min": titles.joined(names, titles.LOWEST), " max": titles.joined(names, titles.HIGHEST)}
    return {
        name + end: Field(
            name + end, "number", quantity=quantity, aliases=known, in_other_unit=in_other_unit and in_other_unit + end
        )
        for end, known in aliases.items()
    }


_COLUMNS = {
    **_columns("feed", FEED, titles.FEED, "feed per rev"),
    **_columns("feed per rev", FEED_PER_REVOLUTION, titles.FEED_PER_REVOLUTION),
    **_columns("spindle speed", SPINDLE_SPEED, titles.SPINDLE_SPEED),
    **_columns("speed", CUTTING_SPEED, (*titles.CUTTING_SPEED, *titles.ANY_SPEED), "spindle speed"),
    "diameter": Field("diameter", "number", quantity=LENGTH, aliases=titles.DIAMETER),
}


@dataclass(frozen=True)
class _End:
    """One end of a range, from a column with one value or with a range such as 60-180."""

    name: str
    end: str

    @property
    def sources(self) -> Sequence[Field]:
        return list(_COLUMNS.values())

    @property
    def stand_ins(self) -> Sequence[str]:
        return (self.name,)

    def obstacle(self, table: Table) -> tuple[str, str] | None:
        return _feed_without_unit(table, ("feed",), beside_speeds=True) if self.name == "feed" else None

    def value(self, record: SheetRow, title: str) -> float | None:
        return self._given(record, self.name, title)

    def _titles(self, name: str) -> tuple[str, str]:
        return f"{name} {self.end}", name

    def _has(self, table: Table, name: str) -> bool:
        return any(title in table.columns for title in self._titles(name))

    def _given(self, record: SheetRow, name: str, stands_for: str = "") -> float | None:
        title = next(filter(record.has, self._titles(name)), "")
        if not (cell := record.cell(title)):
            return None
        if stands_for:
            record.sources[stands_for] = title
        if title == name and (ends := split_range(str(cell.value))):
            cell = replace(cell, value=ends[self.end == "max"])
        value: float = record.table.read_source(record, title, cell)
        return value

    def _diameter(self, record: SheetRow, purpose: str) -> float:
        diameter: float | None = record.table.read_source(record, "diameter")
        if not diameter or diameter < 0:
            raise Unreadable(f"needs a diameter, {purpose}")
        return diameter


class _SpeedEnd(_End):
    """A cutting speed, which may be given in rpm."""

    @property
    def stand_ins(self) -> Sequence[str]:
        return ("speed", *self._titles("spindle speed"))

    def obstacle(self, table: Table) -> tuple[str, str] | None:
        return _speed_without_unit(table, ("speed",))

    def value(self, record: SheetRow, title: str) -> float | None:
        if (speed := self._given(record, "speed", title)) is not None:
            return speed
        if record.has(f"feed {self.end}") or (turns := self._given(record, "spindle speed", title)) is None:
            return None
        diameter = self._diameter(record, "to turn rpm into a cutting speed")
        record.note("The cutting speed is worked out from the rpm and the diameter")
        return _rounded(math.pi * diameter * turns / 1000)


class _OperationFeedEnd(_End):
    """An operation's feed, which may be given per revolution."""

    @property
    def stand_ins(self) -> Sequence[str]:
        return ("feed", *self._titles("feed per rev"))

    def obstacle(self, table: Table) -> tuple[str, str] | None:
        if self._has(table, "feed"):
            beside_speeds = self._has(table, "spindle speed") or self._has(table, "speed")
            return _feed_without_unit(table, self._titles("feed"), beside_speeds=beside_speeds)
        per_turn = next((title for title in self._titles("feed per rev") if title in table.columns), "")
        if per_turn and not self._has(table, "spindle speed"):
            if not (self._has(table, "speed") and "diameter" in table.columns):
                unit = table.units[per_turn] or FEED_PER_REVOLUTION.unit
                return per_turn, f"the unit “{unit}” needs a column of rpm, or of cutting speeds with the diameter"
            return _speed_without_unit(table, self._titles("speed"))
        return None

    def value(self, record: SheetRow, title: str) -> float | None:
        feed = self._given(record, "feed", title)
        if feed is None and (per_turn := self._given(record, "feed per rev", title)) is not None:
            feed = _rounded(per_turn * self._turns(record))
        if self.end == "max" and feed is not None and feed == record.get("feed min"):
            record.note(_ONE_FEED)
        return feed

    def _turns(self, record: SheetRow) -> float:
        if (turns := self._given(record, "spindle speed")) is not None:
            record.note("The feed is worked out as feed per revolution × rpm")
            return turns
        if (speed := self._given(record, "speed")) is None:
            raise Unreadable("is a feed per revolution, and needs the rpm or a cutting speed")
        if unclear := _speed_without_unit(record.table, self._titles("speed")):
            raise Unreadable(unclear[1])
        record.note("The feed is worked out from the feed per revolution, the cutting speed and the diameter")
        return 1000 * speed / (math.pi * self._diameter(record, "to work out the feed from the cutting speed"))


def operation_feed(field: Field) -> Field:
    """The column "feed min" or "feed max" of a table of operations."""
    known, derivation = _COLUMNS[field.title], _OperationFeedEnd(*field.title.split())
    return replace(field, aliases=known.aliases, in_other_unit=known.in_other_unit, derivation=derivation)


def type_range_end(name: str, end: str) -> Field:
    """A column such as "speed min" of a table of operation types."""
    return replace(_COLUMNS[f"{name} {end}"], derivation=(_SpeedEnd if name == "speed" else _End)(name, end))


def _feed_without_unit(table: Table, names: Sequence[str], *, beside_speeds: bool) -> tuple[str, str] | None:
    """In most languages the bare word is used for both kinds of feed."""
    for title in _without_unit(table, names):
        cells = [cells[table.columns[title]] for cells in table.body.values() if table.columns[title] in cells]
        numbers = [number for cell in cells if not unit_beside(cell) and (number := _leading_number(cell.value))]
        if not numbers:
            continue
        if beside_speeds or title == "feed":
            is_unclear = min(numbers) < 1 or max(numbers) <= _FASTEST_PER_REVOLUTION
        else:
            is_unclear = max(numbers) < 1
        if is_unclear:
            return title, f"a feed of {min(numbers):g} may be in mm/min or in mm/rev; put its unit in the title"
    return None


def _speed_without_unit(table: Table, names: Sequence[str]) -> tuple[str, str] | None:
    for title in _without_unit(table, names):
        words = {word_key(word) for word in re.split(r"[\s_]+", table.title_of(title))}
        if table.columns[title] not in table.chosen and words <= _UNCLEAR_SPEED:
            return title, f"“{table.title_of(title)}” may be in m/min or in rpm; put its unit in the title"
    return None


def _without_unit(table: Table, names: Sequence[str]) -> list[str]:
    return [title for title in names if title in table.columns and not table.units[title]]


def _leading_number(value: object) -> float | None:
    try:
        return read_number((split_range(str(value)) or [value])[0], decimal="typed")
    except Unreadable:
        return None


def _rounded(number: float) -> float:
    return float(f"{number:.{_DIGITS}g}")
