"""Drawings. `plan` and `module` lay them out as plain shapes, which `svg` and `png` write. `dxf` is for CAD."""
