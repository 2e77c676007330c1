"""Look into data that may have any shape, and name places in it by the user's own ids."""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import Any

from solver import limits
from solver.faults import Fault, JsonPath
from solver.problem import OPERATION_FIELDS

_SINGULAR = {"parts": "part", "operations": "operation", "orientations": "orientation", "batches": "batch"}
# Such as "feed min", by its path in an operation.
HALVES_OF_PAIRS = {field.path: field.header for field in OPERATION_FIELDS if isinstance(field.path[-1], int)}
_MOST_NAMES_TO_COMPARE = 200
_LIKELY = 12


def at(data: Any, *path: str | int) -> Any:
    """The value at the path, or None."""
    for step in path:
        if isinstance(data, dict):
            data = data.get(step)
        elif isinstance(data, list | tuple) and isinstance(step, int) and step < len(data):
            data = data[step]
        else:
            return None
    return data


def items(data: Any, *path: str | int) -> list[Any]:
    found = at(data, *path)
    return list(found) if isinstance(found, list | tuple) else []


def texts(data: Any, *path: str | int, key: str | None = None) -> Iterator[tuple[JsonPath, str]]:
    """The path and value of each text in a list, or under `key` in each of its entries."""
    for index, item in enumerate(items(data, *path)):
        value = at(item, key) if key else item
        if isinstance(value, str):
            yield ((*path, index, key) if key else (*path, index)), value


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def quoted(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 80 else text[:77] + "…"


def suggestion(word: str, known: Collection[str]) -> str:
    """Only for slips of spelling: a name with other numbers in it is another thing, however alike it looks."""
    if len(known) > _MOST_NAMES_TO_COMPARE:
        return ""
    numbers = _numbers_in(word)
    by_lower_case = {name.lower(): name for name in known if _numbers_in(name) == numbers}
    word = word[:80].lower()
    letters = set(word)
    # difflib is slow, so it compares only the names that have most nearly the same letters.
    likely = sorted(by_lower_case, key=lambda name: (len(letters.symmetric_difference(name[:80])), name))[:_LIKELY]
    nearest = difflib.get_close_matches(word, likely, n=1, cutoff=0.5)
    return f"; did you mean {quoted(by_lower_case[nearest[0]])}?" if nearest else ""


def _numbers_in(name: str) -> list[str]:
    return [digits.lstrip("0") for digits in re.findall(r"[0-9]+", name[:200])]


def first_faults(faults: Iterable[Fault]) -> list[Fault]:
    """As many as anyone will read, and then a word that there are more."""
    listed = list(islice(faults, limits.FAULTS_LISTED + 1))
    if len(listed) > limits.FAULTS_LISTED:
        listed[-1] = Fault("file", f"has more faults than the {limits.FAULTS_LISTED:,} that are listed")
    return listed


def fault_at(data: Any, path: JsonPath, message: str) -> Fault:
    words: list[str] = []
    for depth, step in enumerate(path):
        if isinstance(step, int) and depth:
            words[-1] = _entry_name(str(path[depth - 1]), step, at(data, *path[: depth + 1]))
        else:
            words.append(str(step))
    return Fault(", ".join(words), message, path)


def _entry_name(list_name: str, index: int, entry: Any) -> str:
    if (list_name, index) in HALVES_OF_PAIRS:
        return HALVES_OF_PAIRS[list_name, index]
    if list_name == "precedence" and isinstance(entry, dict):
        return f"precedence {quoted(entry.get('before', '?'))} → {quoted(entry.get('after', '?'))}"
    if list_name == "rules":
        members = items(entry, "operations")
        names = [quoted(member) for member in members[:3] if isinstance(member, str)]
        listed = ", ".join(names) + (", …" if len(members) > 3 else "")
        return f"rule {index + 1} (on {listed})" if names else f"rule {index + 1}"
    name = at(entry, "id") or at(entry, "operation") or at(entry, "part")
    if isinstance(name, str):
        return f"{_SINGULAR.get(list_name, list_name)} {quoted(name)}"
    return f"{list_name}, entry {index + 1}"
