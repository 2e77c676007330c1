"""The plan of a machine. `plan` lays it out as plain shapes, which `svg` and `png` write for pages and workbooks."""
