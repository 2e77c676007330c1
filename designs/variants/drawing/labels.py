"""Words around the machine, as full as there is room for."""

from dataclasses import dataclass
from itertools import combinations

from designs.variants.drawing.shapes import Box, Text

INK, MUTED, ALERT = "#1b2733", "#55636f", "#a32622"


@dataclass(frozen=True)
class Line:
    text: str
    colour: str = MUTED
    bold: bool = False


@dataclass(frozen=True)
class Label:
    """It stands `distance` from the centre towards `outwards`. Its `wordings` run from the fullest to the shortest."""

    outwards: complex
    distance: float
    wordings: list[list[Line]]


def stacked(centre: complex, lines: list[Line], font: float) -> list[Text]:
    return [
        Text(centre + 1.3j * font * (index - (len(lines) - 1) / 2), line.text, font, line.colour, line.bold)
        for index, line in enumerate(lines)
    ]


def place_labels(labels: list[Label], font: float) -> list[Text]:
    """All labels in the fullest wording in which no two touch."""
    for level in range(max(len(label.wordings) for label in labels)):
        placed = [_outside(label, label.wordings[min(level, len(label.wordings) - 1)], font) for label in labels]
        boxes = [Box.holding((text.box for text in texts), margin=2) for texts in placed if texts]
        if not any(first.overlaps(second) for first, second in combinations(boxes, 2)):
            return [text for texts in placed for text in texts]
    return []


def fitted(wordings: list[list[Line]], radius: float, font: float) -> list[Text]:
    """The fullest wording that fits a circle about the centre."""
    for lines in wordings:
        texts = stacked(0, lines, font)
        if all(abs(complex(text.box.right, abs(text.centre) + font / 2)) <= radius for text in texts):
            return texts
    return []


def _outside(label: Label, lines: list[Line], font: float) -> list[Text]:
    if not lines:
        return []
    box, outwards = Box.holding(text.box for text in stacked(0, lines, font)), label.outwards
    # Slide the box along its ray until its nearest point clears the circle of the units.
    centre = outwards * label.distance
    while abs(complex(max(0, abs(centre.real) - box.right), max(0, abs(centre.imag) - box.bottom))) < label.distance:
        centre += 2 * outwards
    return stacked(centre, lines, font)
