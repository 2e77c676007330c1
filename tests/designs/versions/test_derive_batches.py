import random
from collections import Counter

import pytest

from designs.common.errors import Invalid
from designs.pages.versions.editor_form.spelling import read_pair, read_sequence, spell_pair, spell_sequence
from designs.versions.draft import DraftBatch
from designs.versions.loading import plan_batch
from solver import Batch, parse_problem, problem_warnings
from tests.support.repository import two_covers


@pytest.mark.parametrize(
    ("quantities", "positions", "sequence", "repeats"),
    [
        ({"A": 1000}, 6, ("A",), 1000),
        ({"A": 500, "B": 500}, 3, ("A", "B"), 500),
        ({"B": 100, "A": 200}, 2, ("A", "B", "A"), 100),
        ({"A": 100, "B": 100}, 2, ("A", "B", None), 100),
        ({"A": 200, "B": 100, "C": 0}, 1, ("A", "B", "A", None), 100),
    ],
)
def test_sequences_follow_from_quantities(quantities, positions, sequence, repeats):
    assert plan_batch(DraftBatch(id="1", quantities=quantities), positions) == (sequence, repeats)


def test_a_derived_batch_makes_enough_and_gives_each_part_its_own_fixtures():
    chance, covers = random.Random(1), parse_problem(two_covers())
    for _ in range(300):
        positions = chance.choice([1, 2, 3, 4, 5, 6, 7, 11, 32])
        parts = [f"P{n}" for n in range(chance.randint(1, min(positions + 1, 8)))]
        quantities = {part: chance.randint(1, 10 ** chance.choice([1, 3, 5, 15])) for part in parts}
        sequence, repeats = plan_batch(DraftBatch(id="1", quantities=quantities), positions)
        short = [repeats * Counter(sequence)[part] - quantity for part, quantity in quantities.items()]
        assert min(short) >= 0
        assert any((repeats - 1) * sequence.count(part) < quantity for part, quantity in quantities.items())
        batch = Batch(id="1", sequence=sequence, repeats=repeats)
        problem = covers.replace(machine=covers.machine.replace(positions=positions), parts=(), batches=(batch,))
        assert problem_warnings(problem) == []


def test_repeats_follow_a_sequence_set_by_hand():
    batch = DraftBatch(id="1", quantities={"A": 101, "B": 10}, sequence=("A", "A", "B"))
    assert plan_batch(batch, 2) == (("A", "A", "B"), 51)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"quantities": {"A": 10}, "repeats": 9}, "would make less than the quantities, which need 10"),
        ({"quantities": {"A": 10, "B": 1}, "sequence": ["A"]}, "does not load part 'B'"),
        ({"quantities": dict.fromkeys("ABCD", 1)}, "4 parts cannot each have one of the table's 3 fixtures"),
        ({"sequence": ["A"]}, "no quantities to derive it from"),
        ({}, "needs a quantity"),
    ],
)
def test_a_batch_that_cannot_be_made_is_refused(given, words):
    with pytest.raises(Invalid, match=words):
        plan_batch(DraftBatch(id="1", **given), 2)


def test_any_id_survives_being_typed():
    chance = random.Random(2)
    pieces = ["a", "Я", " ", ",", ";", ":", '"', "\\", "\n", "\r", "\t", "-", "empty", "\xa0", "\u2028"]
    for _ in range(2000):
        ids = [id_ for _ in range(4) if (id_ := "".join(chance.choices(pieces, k=chance.randint(1, 3)))).strip()]
        assert read_sequence(spell_sequence([None, *ids])) == [None, *ids]
        assert len(ids) < 2 or read_pair(spell_pair(*ids[:2])) == tuple(ids[:2])


def test_sequences_are_read_as_people_type_them():
    assert read_sequence('A;B,\r\n - ,Empty\r\n1/2" nut, ') == ["A", "B", None, None, '1/2" nut']
