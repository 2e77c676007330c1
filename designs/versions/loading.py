"""From the quantities of a batch to its loading sequence and repeats.

The table has one fixture for each position and one for loading. Each part gets fixtures of its own, so a sequence is
a whole number of rounds of the table, in which a fixture holds its part or stays empty.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from designs.common.errors import Invalid
from designs.versions.draft import DraftBatch

Loads = tuple[str | None, ...]

# A longer sequence can match the quantities more closely, but someone has to load it by hand.
MOST_ROUNDS = 8
TOLERABLE_WASTE = Fraction(2, 100)


def plan_batch(batch: DraftBatch, positions: int) -> tuple[Loads, int]:
    """The sequence and repeats, as given or derived. They never make less than the quantities."""
    wanted = wanted_quantities(batch)
    if batch.sequence is None and not wanted:
        raise Invalid.at("sequence", "needs a quantity of at least one part, or a loading sequence and its repeats")
    sequence = batch.sequence or kept_sequence(batch, positions) or derive_sequence(wanted, positions)
    if missing := [part for part in wanted if part not in sequence]:
        raise Invalid.at("sequence", f"does not load part {missing[0]!r}, of which {wanted[missing[0]]} are asked for")
    if not wanted and batch.repeats is None:
        raise Invalid.at("repeats", "is missing, and there are no quantities to derive it from")
    least = least_repeats(wanted, sequence)
    if batch.repeats is not None and batch.repeats < least:
        raise Invalid.at("repeats", f"{batch.repeats} would make less than the quantities, which need {least}")
    return sequence, batch.repeats or least


def wanted_quantities(batch: DraftBatch) -> dict[str, int]:
    """Sorted, so that the same quantities give the same sequence in whatever order they were stored."""
    return {part: quantity for part, quantity in sorted(batch.quantities.items()) if quantity}


def kept_sequence(batch: DraftBatch, positions: int) -> Loads | None:
    kept = batch.kept
    if kept and not batch.sequence and (kept.positions, kept.quantities) == (positions, wanted_quantities(batch)):
        return kept.sequence
    return None


def least_repeats(quantities: Mapping[str, int], sequence: Sequence[str | None]) -> int:
    places = Counter(sequence)
    return max((_divide_up(quantity, places[part]) for part, quantity in quantities.items()), default=1)


def derive_sequence(quantities: Mapping[str, int], positions: int) -> Loads:
    """The shortest sequence that wastes little, in surplus parts and in turns; failing that, the least wasteful."""
    fixtures = positions + 1
    if len(quantities) > fixtures:
        raise Invalid.at(
            "sequence",
            f"{len(quantities)} parts cannot each have one of the table's {fixtures} fixtures: "
            "move some to another batch",
        )
    shares = _share_fixtures(quantities, fixtures)
    rounds_needed = max(_divide_up(quantities[part], share) for part, share in shares.items())

    def waste(sequence: Loads) -> Fraction:
        repeats = least_repeats(quantities, sequence)
        surplus = Fraction(repeats * sum(part is not None for part in sequence), sum(quantities.values())) - 1
        extra_turns = Fraction(repeats * len(sequence), rounds_needed * fixtures) - 1
        return max(surplus + max(extra_turns, Fraction(0)), TOLERABLE_WASTE)

    candidates = [
        _shortest_period(_fill(quantities, shares, rounds, repeats=_divide_up(rounds_needed, rounds)))
        for rounds in range(1, MOST_ROUNDS + 1)
    ]
    return min(candidates, key=waste)


def _share_fixtures(quantities: Mapping[str, int], fixtures: int) -> dict[str, int]:
    """Each spare fixture goes to the part that would finish last, which gives the fewest rounds of the table."""
    shares = dict.fromkeys(quantities, 1)
    for _ in range(fixtures - len(shares)):
        shares[max(shares, key=lambda part: Fraction(quantities[part], shares[part]))] += 1
    return shares


def _fill(quantities: Mapping[str, int], shares: Mapping[str, int], rounds: int, repeats: int) -> Loads:
    """Spread each part's fixtures round the table, and load them no more often than the part's quantity needs."""
    spread = sorted((Fraction(2 * n + 1, share), part) for part, share in shares.items() for n in range(share))
    owners = [part for _, part in spread] * rounds
    sequence: list[str | None] = [None] * len(owners)
    for part, quantity in quantities.items():
        places = [place for place, owner in enumerate(owners) if owner == part]
        needed = _divide_up(quantity, repeats)
        for n in range(needed):
            sequence[places[n * len(places) // needed]] = part
    return tuple(sequence)


def _shortest_period(sequence: Loads) -> Loads:
    length = len(sequence)
    return next(sequence[:n] for n in range(1, length + 1) if sequence[:n] * (length // n) == sequence)


def _divide_up(amount: int, divisor: int) -> int:
    return -(-amount // divisor)
