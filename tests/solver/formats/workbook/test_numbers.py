import random

import pytest

from solver.formats.workbook.numbers import Ambiguous, number_text, read_number, read_whole
from solver.formats.workbook.units import CUTTING_SPEED, FEED, FEED_PER_REVOLUTION, LENGTH, TIME, Unreadable


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[(text, 12.5) for text in ("12.5", "12,5", " 12,50 ", "+12.5", "1,25E+01", "１２．５", "'12.5")],
        *[(text, 1234.5) for text in ("1 234,5", "1\u00a0234.5", "1\u202f234,5", "1.234,5", "1,234.5", "1'234.5")],
        *[(text, 1234567) for text in ("1,234,567", "1.234.567", "1 234 567", "12,34,567")],
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1.234", 1.234),
        (",5", 0.5),
        ("−3", -3),
    ],
)
def test_numbers_as_people_type_them(text, number):
    assert read_number(text) == number


@pytest.mark.parametrize(
    "value", ["", None, "abc", "1 2", "12 34", "1,2,3", "1.2.2024", "1/2", "60-100", "1:30", "nan", "1e999", "1_0",
              "5%", True, float("inf"), float("nan"), "1,23.4", "3 x 4", "5-", "(5)", "1²"]
)  # fmt: skip
def test_what_is_no_number_is_refused(value):
    with pytest.raises(Unreadable):
        read_number(value, LENGTH)


def test_two_meanings_need_the_decimal_mark():
    with pytest.raises(Ambiguous, match=r"“1,234” is ambiguous.*1234.*1\.2340"):
        read_number("1,234")
    with pytest.raises(Ambiguous):
        read_number("1.234", decimal="unknown")
    with pytest.raises(Ambiguous):
        read_whole("1.000")
    assert [read_number(text, decimal="comma") for text in ("1,234", "1.234")] == [1.234, 1234]
    assert [read_number(text, decimal="point") for text in ("1,234", "1.234")] == [1234, 1.234]


@pytest.mark.parametrize(
    ("value", "quantity", "header", "number"),
    [
        ("2 in", LENGTH, "", 50.8),
        ('0.3"', LENGTH, "", 7.62),
        (0.3, LENGTH, "in", 7.62),
        ("Ø8,5 мм", LENGTH, "in", 8.5),
        ("0,12 m/min", FEED, "", 120),
        ("2MM/S", FEED, "", 120),
        ("6 s", TIME, "", 0.1),
        ("1,5h", TIME, "", 90),
        ("100 sfm", CUTTING_SPEED, "", 30.48),
        ("0,2 mm/U", FEED_PER_REVOLUTION, "", 0.2),
    ],
)
def test_units_are_converted_exactly(value, quantity, header, number):
    assert read_number(value, quantity, unit=header) == number


def test_a_unit_of_another_quantity_is_refused_by_name():
    with pytest.raises(Unreadable, match="mm/rev"):
        read_number("0.2 mm/rev", FEED)


def test_whole_numbers():
    assert read_whole("999 999 999 999 999") == 10**15 - 1
    with pytest.raises(Unreadable, match="not a whole number"):
        read_whole("2,5")


def test_every_number_comes_back_from_its_text():
    rng = random.Random(1)
    for _ in range(2000):
        number = round(rng.random() * 10 ** rng.randint(-20, 24), rng.choice([0, 3, 30]))
        assert read_number(number_text(number)) == number
