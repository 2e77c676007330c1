"""A first design for a part that has just been imported, so that a machine is one click away."""

from designs.models import Part, Platform, User, Version
from designs.models.base import NAME_LENGTH
from designs.versions.draft import parse_draft
from designs.versions.editing import create_from_draft

USUAL_QUANTITY = 50_000
WORKING_YEAR = {"days": 250, "shifts_per_day": 2, "hours_per_shift": 8, "availability": 85}


def start_design(user: User, part: Part, platform: Platform, quantity: int) -> Version:
    """For this many parts in a working year. Saving it starts the search."""
    draft = {
        "parts": [{"revision": part.latest_revision_id, "id": part.code}],
        "platform": platform.pk,
        "shifts": WORKING_YEAR,
        "batches": [{"id": "1", "quantities": {part.code: quantity}}],
    }
    return create_from_draft(user, f"Machine for {part.code}"[:NAME_LENGTH], parse_draft(draft))
