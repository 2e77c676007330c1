"""Which hole of a changed model is which of the model before."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count

import numpy as np

from designs.catalogue.parts.diff import Change, diff_things
from solver.holes.features import Hole, short

SAME_PLACE = 0.01


def match_holes(old: Sequence[Hole], new: Sequence[Hole], *, by_tag: bool) -> tuple[list[Hole], dict[str, Hole]]:
    """The new holes, and the old one of each by its id. Unless they have a table's tags, they keep the old ids."""
    old_of: dict[int, Hole] = {}
    keys: list[Callable[[Hole], object]] = [
        lambda hole: (hole.side, _place(hole), hole.size, _height(hole)),
        lambda hole: (_axis(hole), round(hole.diameter, 2)),
        lambda hole: (hole.id, hole.side) if by_tag else object(),
        lambda hole: (hole.side, _place(hole)),
        lambda hole: (hole.side, hole.size),
        lambda hole: (hole.side, round(hole.diameter, 2), hole.through),
    ]
    for key in keys:
        _pair_nearest(old, new, key, old_of)
    taken = {hole.id for hole in old}
    free_ids = (name for number in count(len(old) + 1) if (name := f"H{number}") not in taken)
    holes, earlier = list[Hole](), dict[str, Hole]()
    for index, hole in enumerate(new):
        was = old_of.get(index)
        if was and _has_only_changed_ends(was, hole):
            hole = hole.from_far_end()
        if not by_tag:
            hole = hole.model_copy(update={"id": was.id if was else next(free_ids)})
        holes.append(hole)
        earlier |= {hole.id: was} if was else {}
    return holes, earlier


def hole_changes(old: Sequence[Hole], new: Sequence[Hole], earlier: dict[str, Hole]) -> Iterator[Change]:
    def values(hole: Hole) -> dict[str, str]:
        return {"Side": hole.side, "At": ", ".join(map(short, hole.at)), "Size": hole.size}

    def title(hole: Hole) -> str:
        was = earlier.get(hole.id)
        return f"{hole.id} moved" if was and values(was)["At"] != values(hole)["At"] else hole.id

    before = {id(hole): (hole.id, values(hole)) for hole in old}
    return diff_things("Holes", before, {id(earlier.get(hole.id, hole)): (title(hole), values(hole)) for hole in new})


def _pair_nearest(
    old: Sequence[Hole], new: Sequence[Hole], key: Callable[[Hole], object], old_of: dict[int, Hole]
) -> None:
    paired = {id(hole) for hole in old_of.values()}
    alike: dict[object, tuple[list[Hole], list[int]]] = {}
    for hole in old:
        if id(hole) not in paired:
            alike.setdefault(key(hole), ([], []))[0].append(hole)
    for index, hole in enumerate(new):
        if index not in old_of and (found := alike.get(key(hole))):
            found[1].append(index)
    for holes, indices in (found for found in alike.values() if found[1]):
        before, after = np.array([hole.mouth for hole in holes]), np.array([new[index].mouth for index in indices])
        if len(before) == len(after):  # A pattern that moved as a whole keeps its order.
            before += after.mean(axis=0) - before.mean(axis=0)
        distances = np.linalg.norm(before[:, None] - after[None], axis=2)
        for row in np.argsort(distances.min(axis=1))[: len(indices)]:
            column = int(distances[row].argmin())
            old_of[indices[column]] = holes[row]
            distances[:, column] = math.inf


def _place(hole: Hole) -> tuple[float, float]:
    return round(hole.at[0] / SAME_PLACE), round(hole.at[1] / SAME_PLACE)


def _height(hole: Hole) -> int:
    return round(float(np.dot(hole.mouth, hole.direction)) / SAME_PLACE)


def _axis(hole: Hole) -> object:
    """The same from both ends of a hole that is through."""
    ends = [hole, hole.far_end] if hole.far_end else [hole]
    return frozenset((end.side, round(end.at[0] / SAME_PLACE), round(end.at[1] / SAME_PLACE)) for end in ends)


def _has_only_changed_ends(was: Hole, hole: Hole) -> bool:
    """A plain hole goes to the side with more work. That this is now the other side is no reason to move it."""
    far = hole.far_end
    return bool(
        far and far.side == was.side and far.reachable and (far.steps, far.lead_in) == (hole.steps, hole.lead_in)
    )
