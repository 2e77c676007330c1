from itertools import combinations
from random import Random
from xml.etree import ElementTree

import pytest

from designs.variants.analysis.machine import Analysis
from designs.variants.drawing.equipment import HORIZONTAL
from designs.variants.drawing.plan import plan_of
from designs.variants.drawing.shapes import Circle, Text
from designs.variants.drawing.svg import as_svg
from tests.support.large_machines import machine_with


def texts(groups):
    return [shape for group in groups for shape in group.shapes if isinstance(shape, Text)]


def titled(picture, start):
    return [group for group in picture.groups if group.title.startswith(start)]


def test_the_plan_names_every_unit_and_position():
    svg = ElementTree.fromstring(as_svg(plan_of(Analysis(*machine_with([3, 0, 1, 0], {1: 1, 4: 1})))))
    assert [title.text for title in svg.findall(".//{*}title")][1:] == [
        "Loading position",
        "Position 1: the bottleneck",
        "Position 2: empty",
        "Position 3",
        "Position 4",
        "Vertical spindle head, at 1, 4: cost 6",
        "Horizontal turret, 3 modules, at 1: cost 11",
        "Horizontal spindle head, at 3: cost 3",
    ]


def test_a_turret_numbers_its_modules_or_counts_them():
    few, many = titled(plan_of(Analysis(*machine_with([4, 24]))), "Horizontal turret")
    assert [text.text for text in texts([few])] == ["1", "2", "3", "4"]
    assert [text.text for text in texts([many])] == ["24"]


def test_only_the_modules_of_the_chosen_part_are_filled():
    analysis = Analysis(*machine_with([3, 2]))

    def filled(part):
        turrets = titled(plan_of(analysis, part=part), "Horizontal turret")
        return [sum(not isinstance(s, Text) and s.pen.fill == HORIZONTAL.main for s in each.shapes) for each in turrets]

    assert (filled(None), filled("long"), filled("short")) == ([3, 2], [3, 2], [1, 0])


@pytest.mark.parametrize("positions", range(1, 33))
def test_no_words_or_turrets_touch(positions):
    random = Random(positions)
    horizontal = [random.choice([0, 1, 2, 3, 5, 24]) for _ in range(positions)]
    analysis = Analysis(*machine_with(horizontal, {random.randint(1, positions): random.choice([1, 12, 24])}))
    for picture in (plan_of(analysis), plan_of(analysis, part="short"), plan_of(analysis, small=True)):
        words = texts(picture.groups[-1:])
        assert not any(first.box.overlaps(second.box) for first, second in combinations(words, 2))
        turrets = [group for group in picture.groups if "turret," in group.title]
        discs = [next(shape for shape in group.shapes if isinstance(shape, Circle)) for group in turrets]
        for first, second in combinations(discs, 2):
            # The tools reach half as far again as the disc.
            assert abs(first.centre - second.centre) > 1.47 * (first.radius + second.radius)
        assert {str(position) for position in analysis.positions} <= {text.text for text in texts(picture.groups)}


@pytest.mark.parametrize(("horizontal", "vertical", "beside"), [(3, 1, "Turret"), (1, 3, "turret")])
def test_the_slower_unit_of_a_position_is_named_as_the_bottleneck(horizontal, vertical, beside):
    svg = ElementTree.fromstring(as_svg(plan_of(Analysis(*machine_with([horizontal, 0, 0, 0], {1: vertical})))))
    words = [text.text for text in svg.findall(".//{*}text")]
    flag = words.index("Bottleneck")
    assert words.count("Bottleneck") == 1 and beside in words[flag - 3 : flag]
