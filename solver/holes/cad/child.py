"""The process that reads one STEP model from standard input.

It reports on standard output, one JSON object a line: any number of `stage`, then `part`, `refusal` or `missing`.
"""

import contextlib
import faulthandler
import json
import os
import sys
from pathlib import Path
from typing import Any, TextIO

from solver.faults import InvalidInput
from solver.holes.cad.faces import display_mesh
from solver.holes.cad.recognition import recognise
from solver.holes.features import PartHoles

try:
    from solver.holes.cad.loading import load_part
    from solver.holes.cad.meshing import meshed_faces
except ImportError as error:
    print(json.dumps({"missing": str(error)}))
    raise SystemExit(1) from None


def main() -> None:
    # If the parent is gone, this ends the process, even inside the kernel.
    faulthandler.dump_traceback_later(int(sys.argv[1]), exit=True)
    with contextlib.suppress(OSError):  # When Linux runs out of memory, it should kill this and not the database.
        Path("/proc/self/oom_score_adj").write_text("1000")
    reports = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # Open CASCADE prints as it reads.
    try:
        _report(reports, part=_read(sys.stdin.buffer.read(), reports).model_dump(mode="json"))
    except InvalidInput as refusal:
        _report(reports, refusal=refusal.faults[0].message)


def _read(content: bytes, reports: TextIO) -> PartHoles:
    _report(reports, stage="Reading the model")
    part = load_part(content)
    _report(reports, stage="Measuring its faces")
    faces, failed = meshed_faces(part.bodies)
    if failed:
        part.notes.append(f"Faces that could not be measured: {failed}. Compare the holes with the drawing.")
    _report(reports, stage="Finding holes")
    holes, notes = recognise(faces)
    return PartHoles(source="model", unit=part.unit, holes=holes, notes=part.notes + notes, mesh=display_mesh(faces))


def _report(reports: TextIO, **report: Any) -> None:
    print(json.dumps(report), file=reports, flush=True)


if __name__ == "__main__":
    main()
