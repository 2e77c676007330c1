"""Which things are joined, directly or through others."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

Item = TypeVar("Item", bound=Hashable)


def connected(items: Iterable[Item], joined: Iterable[Sequence[Item]]) -> dict[Item, Item]:
    """For each item, one member of its group that stands for them all."""
    leader = {item: item for item in items}

    def find(item: Item) -> Item:
        while leader[item] != item:
            leader[item] = leader[leader[item]]
            item = leader[item]
        return item

    for members in joined:
        for item in members[1:]:
            leader[find(item)] = find(members[0])
    return {item: find(item) for item in leader}
