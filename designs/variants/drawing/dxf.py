"""A module's sheet for CAD: full size, in mm, with the parts' datum at the origin."""

import io
from typing import Any

from designs.variants.analysis.modules import Spindle
from designs.variants.drawing.module import FONT, UNITS_PER_MM, diameters_of, heads_of, sheet_texts, views_of
from designs.variants.drawing.shapes import Box, printable
from designs.variants.module_sheets import ModuleSheet

DXF = "image/vnd.dxf"
TEXT_HEIGHT = 0.7 * FONT / UNITS_PER_MM
MARGIN = 20
# AutoCAD's colour numbers.
RED, GREY, INK, HEAD_COLOURS = 1, 8, 7, (5, 30, 3, 6)


def as_dxf(sheet: ModuleSheet, origin: str) -> bytes:
    """Each head has layers of its own, and so has each side where there are several views."""
    import ezdxf  # it takes a while to import

    document = ezdxf.new("R2010", setup=["linetypes"], units=ezdxf.units.MM)
    drawing = _Drawing(document, sheet)
    boxes = [Box.around(0, MARGIN, MARGIN)]
    for view, spindles in enumerate(views_of(sheet.module).values(), 1):
        boxes += [drawing.spindle(spindle, f"-VIEW{view}" if spindle.view else "") for spindle in spindles]
    for clash in sheet.module.clashes:
        drawing.space.add_line(clash.one.at, clash.other.at, drawing.on("TOO-CLOSE", RED))
    for x, y in ((MARGIN / 2, 0), (0, MARGIN / 2)):
        drawing.space.add_line((-x, -y), (x, y), drawing.on("DATUM", GREY))
    # A box counts y downwards, so here its `top` is the lowest y.
    extent = Box.holding(boxes, margin=MARGIN)
    drawing.text(sheet.module.name, complex(extent.left, extent.bottom + 8), 2 * TEXT_HEIGHT)
    drawing.text(origin, complex(extent.left, extent.bottom))
    for text in sheet_texts(sheet):
        drawing.text(text.text, complex(extent.left, extent.top) + text.centre.conjugate() / UNITS_PER_MM)
    document.set_modelspace_vport(3 * extent.height, (extent.left + extent.width / 2, extent.top))
    file = io.StringIO()
    document.write(file)
    return document.encode(file.getvalue())


class _Drawing:
    def __init__(self, document: Any, sheet: ModuleSheet) -> None:
        self.layers, self.space, self.sheet = document.layers, document.modelspace(), sheet

    def on(self, layer: str, colour: int, linetype: str = "Continuous") -> dict[str, str]:
        if layer not in self.layers:
            self.layers.add(layer, color=colour, linetype=linetype)
        return {"layer": layer}

    def spindle(self, spindle: Spindle, view: str) -> Box:
        spot, spacing, diameters = complex(*spindle.at or ()), self.sheet.spacing, diameters_of(spindle)
        for head in heads_of(self.sheet.module, spindle):
            name, colour = f"HEAD{head}{view}", HEAD_COLOURS[(head - 1) % len(HEAD_COLOURS)]
            self.space.add_point(spindle.at, self.on(f"{name}-AXES", colour))
            for diameter in diameters:
                self.space.add_circle(spindle.at, diameter / 2, self.on(f"{name}-TOOLS", colour))
            if spacing:
                self.space.add_circle(spindle.at, spacing / 2, self.on(f"{name}-SPACING", GREY, "DASHED"))
            beside = spot + (1 + 1j) * (0.36 * max(diameters, default=0) + 1)
            self.text(str(spindle.number), beside, layer=f"{name}-NUMBERS", colour=colour)
        size = max([spacing or 0, *diameters])
        return Box.around(spot, size, size)

    def text(self, text: str, at: complex, height: float = TEXT_HEIGHT, layer: str = "TEXT", colour: int = INK) -> None:
        # CAD programs read %% and ^ as the start of a code, and their fonts lack the narrow space.
        plain = " ".join(printable(text).split()).replace("%%", "%%%%%%").replace("^", "^ ")
        self.space.add_text(plain, height=height, dxfattribs=self.on(layer, colour)).set_placement((at.real, at.imag))
