"""Remember which cell each piece of a problem came from, so that the problem's faults can name cells."""

from collections.abc import Iterable, Mapping
from typing import Any

from solver.faults import Fault, JsonPath
from solver.formats.validation.raw import first_faults
from solver.formats.workbook.tables.table import SheetRow


class Origins:
    def __init__(self) -> None:
        self.cells: dict[JsonPath, tuple[SheetRow, str]] = {}

    def note(self, path: JsonPath, record: SheetRow, title: str = "") -> None:
        self.cells[path] = (record, title)

    def entry(self, path: JsonPath, record: SheetRow, titles: Mapping[str, str]) -> dict[str, Any]:
        """The JSON object at `path`, with each key's value from the field whose title `titles` gives."""
        self.note(path, record)
        for key, title in titles.items():
            self.note((*path, key), record, title)
        return {key: record.values[title] for key, title in titles.items() if title in record.values}

    def placed(self, faults: Iterable[Fault], known: Iterable[Fault]) -> list[Fault]:
        """The faults at their cells, but for those that only follow from a cell with a `known` fault."""
        reported = {fault.path for fault in known}
        return [placed for placed in map(self._place, faults) if not placed.path or placed.path not in reported]

    def _place(self, fault: Fault) -> Fault:
        for length in range(len(fault.path), 0, -1):
            if origin := self.cells.get(fault.path[:length]):
                return origin[0].fault(origin[1], fault.message)
        return Fault(fault.place, fault.message)


def in_reading_order(faults: Iterable[Fault]) -> list[Fault]:
    """Sheet by sheet and row by row, each fault once."""
    unique = list(dict.fromkeys(faults))
    sheets = {sheet: place for place, sheet in enumerate(dict.fromkeys(fault.path[:1] for fault in unique))}

    def position(fault: Fault) -> tuple[int, int, str]:
        _, row, letter = (*fault.path, *("", 0, "")[len(fault.path) :])
        return sheets[fault.path[:1]], int(row), f"{letter:>3}"

    return first_faults(sorted(unique, key=position))
