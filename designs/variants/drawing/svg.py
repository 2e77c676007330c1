"""A picture as SVG that needs no stylesheet, so that it looks the same in a page and as a file."""

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from designs.variants.drawing.shapes import Circle, Group, Pen, Picture, Shape, Text, printable

FONTS = "system-ui, -apple-system, 'Segoe UI', Roboto, Arial, sans-serif"


def as_svg(picture: Picture, units_per_mm: float | None = None) -> SafeString:
    """With `units_per_mm`, it has a size on paper, and so prints to scale."""
    frame = picture.frame
    size = ""
    if units_per_mm:
        size = f' width="{round(frame.width) / units_per_mm:g}mm" height="{round(frame.height) / units_per_mm:g}mm"'
    return format_html(
        '<svg xmlns="http://www.w3.org/2000/svg" class="drawing" viewBox="{}"{} role="img" aria-label="{}" '
        'font-family="{}" text-anchor="middle" stroke-linejoin="round">{}</svg>',
        f"{frame.left:.0f} {frame.top:.0f} {frame.width:.0f} {frame.height:.0f}",
        SafeString(size),
        printable(picture.description),
        FONTS,
        format_html_join("", "{}", ((_group(group),) for group in picture.groups)),
    )


def _group(group: Group) -> SafeString:
    title = format_html("<title>{}</title>", printable(group.title)) if group.title else ""
    return format_html("<g>{}{}</g>", title, SafeString("".join(map(_shape, group.shapes))))


def _shape(shape: Shape) -> str:
    """Only a text can hold anything but our own numbers and colours."""
    if isinstance(shape, Text):
        x, baseline = shape.centre.real, shape.centre.imag + 0.35 * shape.size
        start = f'<text x="{x:.1f}" y="{baseline:.1f}" font-size="{shape.size:.1f}" fill="{shape.colour}"'
        start += ' text-anchor="start"' if shape.flush_left else ""
        return start + format_html(' font-weight="{}">{}</text>', 600 if shape.bold else 400, printable(shape.text))
    if isinstance(shape, Circle):
        centre = f'cx="{shape.centre.real:.1f}" cy="{shape.centre.imag:.1f}"'
        return f'<circle {centre} r="{shape.radius:.1f}" {_pen(shape.pen)}/>'
    points = " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in shape.points)
    return f'<{"polygon" if shape.closed else "polyline"} points="{points}" {_pen(shape.pen)}/>'


def _pen(pen: Pen) -> str:
    stroke = f' stroke="{pen.stroke}" stroke-width="{pen.width:g}"' if pen.stroke else ""
    dashes = f' stroke-dasharray="{3 * pen.width:g}"' if pen.dashed else ""
    return f'fill="{pen.fill or "none"}"{stroke}{dashes}'
