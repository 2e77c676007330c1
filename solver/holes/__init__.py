"""The holes of a part, from its STEP model or its hole table. `reading.read_holes` is the way in."""
