"""What every merge of two people's edits shares: values, rows and their order, and the clashes between them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from designs.common.hashing import content_hash

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

MINE, THEIRS = "mine", "theirs"
MOST_CLASHES_ASKED = 100


@dataclass(frozen=True)
class Clash:
    """Two different changes to one thing, in words. `key` covers both values, so a choice fits no other clash."""

    key: str
    place: str
    mine: str
    theirs: str


class Merger:
    """Decides between two sides that started from one base. `choices` has `MINE` or `THEIRS` by a clash's key.

    A merge is finished only if no `clashes` are left. `notes` tell what was done to keep both sides' work.
    """

    def __init__(self, choices: Mapping[str, str] | None = None) -> None:
        self.choices = {key: side for key, side in (choices or {}).items() if side in (MINE, THEIRS)}
        self.clashes: list[Clash] = []
        self.notes: list[str] = []

    @property
    def asked(self) -> list[Clash]:
        return self.clashes[:MOST_CLASHES_ASKED]

    def value(self, place: str, base: Value, mine: Value, theirs: Value, words: Callable[[Value], str]) -> Value:
        if mine == base:
            return theirs
        if theirs in (base, mine):
            return mine
        return theirs if self.prefers_theirs(place, words(mine), words(theirs)) else mine

    def prefers_theirs(self, place: str, mine: str, theirs: str) -> bool:
        key = content_hash({"place": place, MINE: mine, THEIRS: theirs})[:16]
        if key not in self.choices:
            self.clashes.append(Clash(key, place, mine, theirs))
        return self.choices.get(key) == THEIRS

    def order(
        self, place: str, base: Sequence[Key], mine: Sequence[Key], theirs: Sequence[Key], name: Callable[[Key], str]
    ) -> list[Key]:
        """Every key of either side. A row that only one side has stays behind the row before it, or at the end."""
        shared = set(base) & set(mine) & set(theirs)
        was, own, other = ([key for key in side if key in shared] for side in (base, mine, theirs))
        chosen = self.value(place, was, own, other, lambda keys: ", ".join(map(name, keys)))
        followers: dict[Key | None, list[Key]] = defaultdict(list)
        last: list[Key] = []
        for side in (theirs, mine):
            leader: Key | None = None
            run: list[Key] = []
            for key in side:
                if key in shared:
                    followers[leader] += run
                    leader, run = key, []
                else:
                    run.append(key)
            last += run
        rows = (key for row in chosen for key in (row, *followers[row]))
        return list(dict.fromkeys([*followers[None], *rows, *last]))


def pair_by_content(old: Mapping[Key, Any], new: Mapping[Key, Any]) -> dict[Key, Key]:
    """The old key of each new row, where nobody recorded which is which. Contents are hashable and omit the key.

    A row is the one with its key, unless keys came or went and its content shows that it was renamed.
    """
    if list(old) == list(new):
        return {key: key for key in new}
    pairs = {key: key for key in new if key in old and old[key] == new[key]}
    alike: dict[Any, tuple[list[Key], list[Key]]] = defaultdict(lambda: ([], []))
    for side, rows in enumerate((old, new)):
        for key in (key for key in rows if key not in pairs):
            alike[rows[key]][side].append(key)
    for before, after in alike.values():
        pairs |= dict(zip(after, before, strict=False))
    paired = set(pairs.values())
    return pairs | {key: key for key in new if key in old and key not in pairs and key not in paired}
