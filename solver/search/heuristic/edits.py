"""Random small changes to equipment."""

from random import Random

from solver.search.model.equipment import Equipment, EquipmentSpace


class EquipmentEditor:
    def __init__(self, space: EquipmentSpace, random: Random) -> None:
        self.space, self.random = space, random
        self._verticals = list(space.verticals)
        self._positions = space.machine.positions
        self._edits = [self._shrink] * 4 + [self._grow] * 2 + [self._move_span_end] * 2
        self._edits += [self._remove, self._resize, self._swap, self._move_position, self._other_vertical]
        self._smallest = space.machine.max_turret_modules if space.modules_are_free else 1

    def edited(self, equipment: Equipment, edits: int) -> Equipment:
        counts = list(equipment)
        for edit in self.random.choices(self._edits, k=edits):
            edit(counts)
        return self.mended(counts)

    def mended(self, counts: list[int]) -> Equipment:
        """The nearest equipment that the machine and its pins allow."""
        vertical = self.space.spanned(counts)[0::2]
        counts[0::2] = vertical if vertical in self.space.verticals else self.random.choice(self._verticals)
        for position in range(self._positions):
            sizes, count = self.space.horizontal_sizes(position, counts[2 * position]), counts[2 * position + 1]
            counts[2 * position + 1] = max(sizes.start, min(count and max(count, self._smallest), sizes.stop - 1))
        return tuple(counts)

    def spread_out(self, ceiling: float) -> Equipment:
        """A few turrets, and as many heads as the money buys: heads work side by side, so this is the fastest kind."""
        counts = [1] * (2 * self._positions)
        for _ in range(self.random.randint(0, (self._positions + 1) // 2)):
            self._resize(counts)
        for _ in range(4 * self._positions):
            if self.space.cost(equipment := self.mended(counts)) < ceiling:
                break
            self.random.choice((self._shrink, self._shrink, self._move_span_end))(counts)
        return equipment

    def drawn_afresh(self, ceiling: float) -> Equipment:
        """Any kind of vertical equipment, and what else the money buys. Small edits seldom change the kind."""
        counts = [0] * (2 * self._positions)
        counts[0::2] = self.space.any_vertical(self.random)
        equipment = self.mended(counts)
        for _ in range(3 * self._positions):
            counts = list(equipment)
            counts[self._any_horizontal()] += self.random.choice((1, 1, 2, 3))
            if self.space.cost(richer := self.mended(counts)) < ceiling:
                equipment = richer
        return equipment

    def grown(self, equipment: Equipment) -> Equipment:
        counts = list(equipment)
        self._grow(counts)
        if self.random.random() < 0.3:
            self.random.choice((self._move_span_end, self._other_vertical))(counts)
        return self.mended(counts)

    def _any_horizontal(self) -> int:
        return 2 * self.random.randrange(self._positions) + 1

    def _any_in_use(self, counts: list[int]) -> int:
        return self.random.choice(
            [unit for unit, count in enumerate(counts) if count > 1 or (count and unit & 1)] or [1]
        )

    def _shrink(self, counts: list[int]) -> None:
        unit = self._any_in_use(counts)
        counts[unit] = max(0, counts[unit] - 1)

    def _grow(self, counts: list[int]) -> None:
        counts[self._any_in_use(counts) if self.random.random() < 0.3 else self._any_horizontal()] += 1

    def _remove(self, counts: list[int]) -> None:
        counts[self._any_in_use(counts)] = 0

    def _resize(self, counts: list[int]) -> None:
        counts[self._any_horizontal()] = self.random.randint(0, self.space.machine.max_turret_modules)

    def _swap(self, counts: list[int]) -> None:
        one, other = self._any_horizontal(), self._any_horizontal()
        counts[one], counts[other] = counts[other], counts[one]

    def _move_position(self, counts: list[int]) -> None:
        source, target = self._any_horizontal() - 1, self._any_horizontal() - 1
        column = counts[source : source + 2]
        del counts[source : source + 2]
        counts[target:target] = column

    def _move_span_end(self, counts: list[int]) -> None:
        used = [unit for unit in range(0, len(counts), 2) if counts[unit]] or [self._any_horizontal() - 1]
        unit = self.random.choice((used[0], used[-1], used[0] - 2, used[-1] + 2))
        if 0 <= unit < len(counts):
            counts[unit] = int(not counts[unit])

    def _other_vertical(self, counts: list[int]) -> None:
        counts[0::2] = self.random.choice(self._verticals)
