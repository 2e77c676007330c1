"""A built machine, a new part for it, and a worker's part played with the real solver."""

from itertools import pairwise

from designs.catalogue.parts.saving import create_part
from designs.runs import stages
from designs.variants.storing import store_variant
from designs.versions.building import draft_of
from designs.versions.draft import DraftBatch, DraftPart
from designs.versions.editing import save_draft
from solver import SearchState, Settings, run_stage
from tests.support.machines import claim_next, machine, roomy_covers
from tests.support.repository import import_design


def built_covers(user, cost=14, available_time=1000, **options):
    """At 14: a vertical head at position 1, and a horizontal turret of three modules at position 2."""
    version = import_design(user, roomy_covers(available_time), **options).latest_version
    return store_variant(None, version, machine(cost), run=version.runs.get())


def side_part(user, code="C", steps=1):
    """With so many operations on its side, each of which needs a module after the last."""
    names = [f"{code}-{step}" for step in range(1, steps + 1)]
    content = {
        "sides": ["top", "front"],
        "orientations": [{"id": "top-up", "vertical": "top"}],
        "operations": [{"id": name, "side": "front", "stroke": 10, "feed": [50, 100]} for name in names],
        "precedence": [{"before": one, "after": other} for one, other in pairwise(names)],
    }
    return create_part(user, code, content)


def add_part(user, version, part, quantity=40):
    draft = draft_of(version)
    parts = (*draft.parts, DraftPart(revision=part.latest_revision_id))
    batches = (*draft.batches, DraftBatch(id=part.code, quantities={part.code: quantity}))
    return save_draft(user, version, draft.replace(parts=parts, batches=batches))


def solved(version):
    """Its best variant, or None."""
    search(version.runs.first())
    return version.variants.best()


def search(run):
    problem = run.load_problem()
    while run.is_active:
        stage = claim_next(run)
        settings = Settings.from_json(run.settings).replace(threads=1, alternatives=0)
        stages.complete(
            stage, problem, run_stage(problem, settings, SearchState.from_json(stage.search_state), stage.name)
        )
        run.refresh_from_db()
