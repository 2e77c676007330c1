"""A picture as PNG, for workbooks, which cannot be relied on to show SVG."""

import io
from functools import lru_cache

from PIL import Image, ImageDraw, ImageFont

from designs.variants.drawing.shapes import Circle, Outline, Picture, Shape, Text

# Pillow does not smooth edges, so the picture is drawn larger and then reduced.
OVERSAMPLING = 2
_font = lru_cache(maxsize=32)(ImageFont.load_default)


def as_png(picture: Picture, width: int) -> bytes:
    frame = picture.frame
    scale = OVERSAMPLING * width / frame.width
    image = Image.new("RGB", (OVERSAMPLING * width, round(scale * frame.height)), "white")
    canvas = _Canvas(ImageDraw.Draw(image), complex(frame.left, frame.top), scale)
    for group in picture.groups:
        for shape in group.shapes:
            canvas.draw(shape)
    file = io.BytesIO()
    image.reduce(OVERSAMPLING).save(file, "PNG", compress_level=1)
    return file.getvalue()


class _Canvas:
    def __init__(self, surface: ImageDraw.ImageDraw, corner: complex, scale: float) -> None:
        self.surface, self.corner, self.scale = surface, corner, scale

    def draw(self, shape: Shape) -> None:
        if isinstance(shape, Text):
            font = _font(1.08 * shape.size * self.scale)
            text = " ".join(shape.text.split())  # this font lacks the narrow space
            weight = shape.bold * shape.size * self.scale / 60
            self.surface.text(
                self._at(shape.centre),
                text,
                shape.colour,
                font,
                "lm" if shape.flush_left else "mm",
                stroke_width=weight,
            )
        elif isinstance(shape, Circle):
            pen = shape.pen
            self.surface.circle(
                self._at(shape.centre), shape.radius * self.scale, pen.fill, pen.stroke, self._width(shape)
            )
        else:
            self._outline(shape)

    def _outline(self, shape: Outline) -> None:
        points = list(map(self._at, [*shape.points, shape.points[0]] if shape.closed else shape.points))
        if shape.pen.fill:
            self.surface.polygon(points, shape.pen.fill)
        if shape.pen.stroke:
            self.surface.line(points, shape.pen.stroke, self._width(shape), joint="curve")

    def _at(self, point: complex) -> tuple[float, float]:
        scaled = (point - self.corner) * self.scale
        return scaled.real, scaled.imag

    def _width(self, shape: Circle | Outline) -> int:
        return max(1, round(shape.pen.width * self.scale))
