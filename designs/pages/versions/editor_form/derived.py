"""What follows from the entries so far. Each outcome stands alone, so that it shows while others are half typed."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from designs.common.errors import Invalid
from designs.common.numbers import figure, percent_of
from designs.pages.versions.editor_form.entries import Entries, part_ids
from designs.pages.versions.editor_form.reading import Reader
from designs.pages.versions.editor_form.spelling import spell_sequence
from designs.versions.draft import DraftBatch, Shifts
from designs.versions.loading import Loads, derive_sequence, kept_sequence, least_repeats, plan_batch, wanted_quantities
from designs.versions.places import key_in_words
from solver import Batch, Machine, Problem, limits, problem_warnings
from solver.formats.validation.shape import validate_shape
from solver.formats.workbook.numbers import number_text


@dataclass(frozen=True)
class Outcome:
    """`values` are for the derivable fields, by name. `by_hand` says that one can be derived afresh."""

    note: str
    values: dict[str, str] = field(default_factory=dict)
    by_hand: bool = False
    faulty: bool = False


def outcomes(entries: Entries, batches_shown: Iterable[int]) -> dict[str, Outcome]:
    """By the name of what each is about: `available_time`, and `batches-0` or another of those shown."""
    batches = {f"batches-{index}": _batch(entries, index) for index in batches_shown}
    return {"available_time": _available_time(entries)} | batches


def _available_time(entries: Entries) -> Outcome:
    reader = Reader(entries)
    data = reader.shifts()
    if data is None:
        return Outcome("Give the working days to derive it, or type it in.")
    shifts, faults = validate_shape(Shifts, data)
    if shifts is None or reader.faults:
        fault = [*reader.faults, *faults][0]
        return Outcome(_sentence(f"{key_in_words(str(fault.path[-1]))}: {fault.message}"), faulty=True)
    factors = f"{figure(shifts.days)} × {figure(shifts.shifts_per_day)} × {figure(shifts.hours_per_shift)} h"
    sum_ = f"{factors} × {figure(shifts.availability)} % = {figure(shifts.minutes)} min"
    by_hand = bool(entries["available_time"])
    note = f"Set by hand. The shifts give {sum_}." if by_hand else f"{sum_}."
    return Outcome(note, {"available_time": number_text(shifts.minutes)}, by_hand)


def _batch(entries: Entries, index: int) -> Outcome:
    positions = Reader(entries).machine().get("positions", 0)
    reader = Reader(entries)
    batch, faults = validate_shape(DraftBatch, reader.batch(("batches", index)) | {"id": "any"})
    if batch is None or reader.faults:
        return Outcome(_sentence([*reader.faults, *faults][0].message), faulty=True)
    if not batch.quantities and not batch.sequence:
        return Outcome("Give the quantities, and the sequence and repeats follow. Or type those in.")
    if not 1 <= positions <= limits.POSITIONS:
        return Outcome("The sequence needs the machine's number of working positions.")

    values = _derived_values(batch, positions, f"batches-{index}")
    by_hand = bool(batch.quantities and (batch.sequence or batch.repeats))
    if unknown := [part for part in batch.sequence or () if part not in (None, *part_ids(entries))]:
        return Outcome(f"The design has no part “{unknown[0]}”.", values, by_hand, faulty=True)
    try:
        sequence, repeats = plan_batch(batch, positions)
    except Invalid as error:
        return Outcome(_sentence(str(error)), values, by_hand, faulty=True)
    output = _output(batch, sequence, repeats, positions)
    if kept_sequence(batch, positions) and not by_hand:
        origin = "The remedy was found with this sequence. It is derived again when quantities or positions change."
        return Outcome(f"{origin} {output}", values, by_hand=True)
    return Outcome(("Set by hand. " if by_hand else "") + output, values, by_hand)


def _derived_values(batch: DraftBatch, positions: int, row: str) -> dict[str, str]:
    values, sequence = {}, batch.sequence
    if wanted := wanted_quantities(batch):
        with suppress(Invalid):
            derived = kept_sequence(batch.replace(sequence=None), positions) or derive_sequence(wanted, positions)
            values[f"{row}-sequence"], sequence = spell_sequence(derived), sequence or derived
        if sequence and set(wanted) <= set(sequence):
            values[f"{row}-repeats"] = str(least_repeats(wanted, sequence))
    return values


def _output(batch: DraftBatch, sequence: Loads, repeats: int, positions: int) -> str:
    places = Counter(sequence)
    empty = places.pop(None, 0)
    amounts = []
    for part, count in places.items():
        surplus = count * repeats - batch.quantities.get(part or "", count * repeats)
        amounts.append(f"{figure(count * repeats)} of {part}" + (f" ({figure(surplus)} extra)" if surplus else ""))
    note = f"Makes {', '.join(amounts) or 'nothing'} in {figure(len(sequence) * repeats + positions - 1)} turns."
    if empty:
        note += f" {percent_of(empty, len(sequence))} of the loads are empty, and still take a turn each."
    only_this_batch = Problem.model_construct(
        machine=Machine.model_construct(positions=positions),
        parts=(),
        batches=(Batch.model_construct(id="", sequence=sequence),),
    )
    return " ".join([note, *(_sentence(warning.message) for warning in problem_warnings(only_this_batch))])


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."
