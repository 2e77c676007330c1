"""The holes of a STEP model or a hole table, numbered, with what their diameters suggest and what was not read."""

from pathlib import PurePath

from solver.holes.features import Hole, PartHoles, listed, refuse
from solver.holes.model_process import OnStage, Stages, is_step, read_model, result_of
from solver.holes.sides import side_order
from solver.holes.tables.rows import HoleTableOptions, read_table
from solver.holes.threads import proposals_for

STEP_ENDINGS = (".stp", ".step", ".p21")
_OTHER_MODELS = (
    *(".stl", ".obj", ".3mf", ".igs", ".iges", ".x_t", ".x_b", ".sat", ".jt", ".stpz", ".stpx", ".dxf", ".dwg"),
    *(".sldprt", ".sldasm", ".prt", ".asm", ".ipt", ".iam", ".catpart", ".catproduct", ".par", ".f3d", ".fcstd"),
)
_ONLY_HOLES = "Only holes are read. Add faces, pockets and slots to the part yourself."
_PROPOSED = (
    "A model does not say which holes are tapped or reamed. Threads and fits are only proposed, by the diameter."
)


def is_model(content: bytes, name: str) -> bool:
    """Whether the file is meant as a CAD model, though it may not be one that can be read."""
    return is_step(content) or PurePath(name).suffix.lower() in (*STEP_ENDINGS, *_OTHER_MODELS)


def read_holes(
    content: bytes, name: str = "", options: HoleTableOptions | None = None, on_stage: OnStage = lambda stage: None
) -> PartHoles:
    """Raises `InvalidInput`. `on_stage` hears of each of a model's `STAGES` as it begins."""
    if is_step(content):
        return result_of(read_model_in_stages(content), on_stage)
    if is_model(content, name):
        fault = "is not a STEP file" if content else "is empty"
        refuse(f"{fault}; export the part as STEP (AP203, AP214 or AP242), without compression")
    return _completed(read_table(content, options or HoleTableOptions()))


def read_model_in_stages(content: bytes) -> Stages:
    return _completed((yield from read_model(content)))


def with_holes(part: PartHoles, holes: list[Hole]) -> PartHoles:
    """The part with its holes under other ids, which the notes then use too."""
    outdated = _notes_on(part.holes)
    notes = [*_notes_on(holes), *(note for note in part.notes if note not in outdated)]
    return part.model_copy(update={"holes": holes, "notes": notes})


def _completed(part: PartHoles) -> PartHoles:
    holes = part.holes
    if part.source == "model":
        holes = [hole.model_copy(update={"id": f"H{n}"}) for n, hole in enumerate(sorted(holes, key=_order), 1)]
    holes = [
        hole
        if hole.thread or hole.fit
        else hole.model_copy(update={"proposals": proposals_for(hole.diameter, part.unit)})
        for hole in holes
    ]
    notes = [*_notes_on(holes), *part.notes]
    notes += [_PROPOSED] * (part.source == "model" and any(hole.proposals for hole in holes))
    return part.model_copy(update={"holes": holes, "notes": [*notes, _ONLY_HOLES]})


def _order(hole: Hole) -> tuple[object, ...]:
    """It rests on geometry alone, so that two exports of a part number its holes alike."""
    lengths = (hole.diameter, hole.depth or 0, *hole.at, *hole.mouth)
    return side_order(hole.side), [round(length, 2) for length in lengths]


def _notes_on(holes: list[Hole]) -> list[str]:
    found = {
        "The part is in the way, so no straight tool can reach these holes": [
            hole.id for hole in holes if not hole.reachable
        ],
        "The part is in the way, so no straight tool can reach the counterbore or countersink at the far end of": [
            hole.id for hole in holes if hole.far_end and hole.far_end.steps and not hole.far_end.reachable
        ],
        "The table does not give the depth of": [hole.id for hole in holes if hole.depth is None],
    }
    notes = [f"{what}: {listed(ids)}." for what, ids in found.items() if ids]
    return notes if holes else ["No hole was found."]
