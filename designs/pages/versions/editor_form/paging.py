"""The editor's long lists, a page at a time.

A row that is as the base version has it is just its index there, until its page is shown. The rows off the page travel
in one hidden field, with runs of such indices as ranges, so the form grows with the edits and not with the design.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from designs.common.errors import Invalid
from designs.pages.versions.editor_form import entries as edit
from designs.pages.versions.editor_form.entries import LONG_LISTS, Entries, Json
from solver import limits
from solver.faults import JsonPath
from solver.formats.validation.raw import at, items

MOST_ROWS = 25
# In characters of HTML, roughly.
ROOM_FOR_A_LIST = 150_000
ROOM_FOR_A_FIELD = 400
LONGEST_DERIVED_SEQUENCE = 8 * (limits.POSITIONS + 1)


@dataclass(frozen=True)
class ListPage:
    name: str
    shown: range
    count: int
    previous: int
    elsewhere: str

    @property
    def is_whole(self) -> bool:
        return len(self.shown) == self.count


class PagedEntries:
    """`stored` is the draft of the base version, as JSON."""

    def __init__(self, entries: Entries, stored: Json) -> None:
        self.entries, self.stored = entries, stored
        self.starts = dict.fromkeys(LONG_LISTS, 0)

    @classmethod
    def posted(cls, post: Mapping[str, Any], stored: Json | None) -> "PagedEntries":
        """Without `stored`, only the rows that were shown can be read."""
        around = {name: _unpacked(post.get(f"{name}-elsewhere", "[[], []]"), name, stored) for name in LONG_LISTS}
        starts = {name: len(before) for name, (before, _) in around.items()}
        paged = cls(edit.posted_entries(post, starts), stored or {})
        paged.starts = starts
        for name, (before, after) in around.items():
            paged.rows(name)[:] = [*before, *paged.rows(name), *after]
        edit.fit_quantities(paged.entries)
        return paged

    def rows(self, name: str) -> list[Any]:
        return at(self.entries, *LONG_LISTS[name])

    def turn_to(self, fields: Iterable[str]) -> None:
        """Show, of each list, the row of the first of these fields that lies in it."""
        waiting = set(LONG_LISTS)
        for field in fields:
            for name in [name for name in waiting if field.startswith(f"{name}-")]:
                index = edit.index_of(field.removeprefix(f"{name}-").partition("-")[0], self.rows(name))
                if index is not None:
                    waiting.remove(name)
                    self.starts[name] = self.starts[name] if index in self._page(name) else index

    def find(self, name: str, text: str) -> bool:
        """Turn to row `#12`, or to the next row that names this part, operation or batch."""
        rows = self.rows(name)
        if text.startswith("#") and (number := edit.index_of(text[1:], [None, *rows])):
            self.starts[name] = number - 1
            return True
        wanted, stored = _loosely(text), at(self.stored, *LONG_LISTS[name])
        start = min(self.starts[name] + 1, len(rows))
        for index in (*range(start, len(rows)), *range(start)):
            row = rows[index]
            if wanted in _loosely(" ".join(_names(stored[row] if isinstance(row, int) else row))):
                self.starts[name] = index
                return True
        return False

    def remove_rows(self, paths: Iterable[JsonPath]) -> None:
        """Remove the rows that these paths lead into."""
        listed = list(paths)
        for name, path in LONG_LISTS.items():
            doomed = {each[len(path)] for each in listed if each[: len(path)] == path and len(each) > len(path)}
            self.rows(name)[:] = [row for index, row in enumerate(self.rows(name)) if index not in doomed]

    def with_batch_ids(self) -> Entries:
        """The entries, with the id of every batch, also of those that are not spelled out."""
        batches = [self.stored["batches"][row] if isinstance(row, int) else row for row in self.rows("batches")]
        return self.entries | {"batches": batches}

    def turn_page(self, name: str, start: str) -> None:
        if name in LONG_LISTS and (index := edit.index_of(start, self.rows(name))) is not None:
            self.starts[name] = index

    def batches_spelled(self) -> list[int]:
        return [index for index, row in enumerate(self.rows("batches")) if isinstance(row, dict)]

    def open_pages(self) -> dict[str, ListPage]:
        """Afterwards, the rows that are shown are spelled out in the entries."""
        pages = {}
        for name in LONG_LISTS:
            rows, shown = self.rows(name), self._page(name)
            for index in shown:
                rows[index] = self._spelled(name, rows[index])
            around = [self._packed(name, rows[: shown.start]), self._packed(name, rows[shown.stop :])]
            previous = shown.start - self._fitting(name, range(shown.start)[::-1])
            pages[name] = ListPage(name, shown, len(rows), previous, json.dumps(around, separators=(",", ":")))
        return pages

    def origin(self, name: str, row: Any) -> int | None:
        """The row's index in the base version, unless it is new."""
        return row if isinstance(row, int) else edit.index_of(row["stored"], at(self.stored, *LONG_LISTS[name]))

    def _page(self, name: str) -> range:
        start, indices = self.starts[name], range(len(self.rows(name)))
        if start not in indices:
            start = len(indices) - self._fitting(name, indices[::-1])
        return range(start, start + self._fitting(name, indices[start:]))

    def _fitting(self, name: str, indices: range) -> int:
        room = ROOM_FOR_A_LIST
        for count, index in enumerate(indices[:MOST_ROWS]):
            room -= self._size(name, self._spelled(name, self.rows(name)[index]))
            if room < 0:
                return max(count, 1)
        return len(indices[:MOST_ROWS])

    def _size(self, name: str, row: Entries) -> int:
        parts = edit.part_ids(self.entries)
        listed = len(row.get("quantities", ())) + min(len(row.get("operations", ())), edit.MOST_OPERATION_FIELDS)
        size = ROOM_FOR_A_FIELD * (len(row) + listed) + len(json.dumps(row))
        if name == "batches":
            return size + 3 * LONGEST_DERIVED_SEQUENCE * max(map(len, parts), default=0)
        if name == "pins-orientations":
            return size + (len(parts) + limits.ORIENTATIONS) * (40 + 4 * max(map(len, parts), default=0))
        return size

    def _spelled(self, name: str, row: Any) -> Entries:
        if not isinstance(row, int):
            return row
        stored = at(self.stored, *LONG_LISTS[name], row)
        return edit.row_entries(name, stored, edit.part_ids(self.entries)) | {"stored": str(row)}

    def _packed(self, name: str, rows: list[Any]) -> list[Any]:
        packed: list[Any] = []
        for row in rows:
            index = self.origin(name, row)
            if index is None or not (row is index or row == self._spelled(name, index)):
                packed.append(row)
            elif packed and isinstance(packed[-1], list) and packed[-1][1] == index:
                packed[-1][1] += 1
            else:
                packed.append([index, index + 1])
        return packed


def _names(row: Any) -> list[str]:
    """What a row is about, whether it is typed or in a draft's JSON."""
    if isinstance(row, str):
        return [row]
    if "part" in row:
        return [f"{row['part']}/{row.get('operation') or row['orientation']}"]
    names = [row[key] for key in ("id", "operation", "orientation") if key in row]
    return names + [name for member in row.get("operations", ()) for name in _names(member)]


def _loosely(text: str) -> str:
    return text.strip().casefold().replace(": ", "/")


def _unpacked(text: str, name: str, stored: Json | None) -> list[list[Any]]:
    """The rows before the page, and those after it."""
    end = limits.RULES if stored is None else len(items(stored, *LONG_LISTS[name]))
    around: list[list[Any]] = [[], []]
    try:
        for rows, packed in zip(around, json.loads(text), strict=True):
            for item in packed:
                if isinstance(item, dict):
                    rows.append(edit.conformed_row(name, item))
                elif 0 <= item[0] < item[1] <= end and len(rows) <= limits.RULES:
                    rows.extend(range(item[0], item[1]))
                else:
                    raise ValueError(item)
    except (ValueError, TypeError, IndexError, RecursionError) as error:
        raise Invalid.at("editor", "The editor's data could not be read. Load the page again.") from error
    return around
