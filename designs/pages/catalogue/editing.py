"""The exchange between the catalogue's editors and the server. The page stays put, so nothing typed can be lost.

The browser posts its `draft`, the `original` that it started from with its `base` and `edition`, and an `intent`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from pydantic import BaseModel, ValidationError

from designs.catalogue.archive import Entry, set_archived
from designs.common.errors import Conflict, Invalid, Stale
from designs.common.merging import Merger
from designs.models import Platform
from designs.pages.catalogue.grids.layout import GridDraft, GridLayout
from designs.pages.catalogue.grids.merging import merge
from designs.pages.catalogue.grids.reading import Reading
from designs.pages.catalogue.grids.row_keys import RowKeys, keys_after_save, with_keys
from designs.pages.common.helpers import SignedInRequest, posted_choices, posted_update_time


class Posted(BaseModel):
    intent: Literal["check", "save"]
    draft: GridDraft
    original: GridDraft = GridDraft()
    base: int = 0
    edition: int | None = None
    # The fields of the form of clashes, once the user has chosen.
    choices: dict[str, str] = {}


@dataclass(frozen=True)
class Stored:
    """What is saved now, as an editor starts from it. `base` is what its service takes as such."""

    draft: GridDraft = field(default_factory=GridDraft)
    base: int = 0
    edition: int = 0
    row_keys: RowKeys = field(default_factory=RowKeys)

    def as_json(self, layout: GridLayout) -> dict[str, Any]:
        original = with_keys(layout, self.draft, self.row_keys)
        return {"original": original.model_dump(), "base": self.base, "edition": self.edition}


def posted_to(request: SignedInRequest) -> Posted:
    try:
        return Posted.model_validate_json(request.POST.get("editor", ""))
    except ValidationError as error:
        raise Invalid.at("editor", "The editor's data could not be read. Load the page again.") from error


def editor_data(request: SignedInRequest, layout: GridLayout, stored: Stored, **more: Any) -> dict[str, Any]:
    """For catalogue/editor.html, as `editor`."""
    tables = [table.as_json() for table in layout.tables]
    session = {"user": request.user.pk, "csrf_cookie": settings.CSRF_COOKIE_NAME, "paste_url": reverse("grid-paste")}
    return session | {"tables": tables} | stored.as_json(layout) | more


def answer(
    posted: Posted,
    reading: Reading,
    *,
    check: Callable[[], object],
    save: Callable[[], Entry],
    stored: Callable[[], Stored],
    **more: Any,
) -> JsonResponse:
    """Check what was read, and save it if that is the intent."""
    try:
        check()
        if posted.intent == "save" and not reading.faults:
            return JsonResponse({"saved": _save(posted, reading.layout, save).get_absolute_url()})
    except Invalid as error:
        reading.add_faults(error.faults)
    except Stale as error:
        return _merge(posted, reading.layout, stored(), str(error))
    except Conflict as error:
        return JsonResponse({"refused": str(error)})
    return JsonResponse(reading.as_json() | more)


@transaction.atomic
def _save(posted: Posted, layout: GridLayout, save: Callable[[], Entry]) -> Entry:
    entry = save()
    if posted.base and not isinstance(entry, Platform):
        keys = keys_after_save(layout, posted.original, posted.draft)
        recorded = RowKeys(**entry.row_keys).after(keys, posted.edition or posted.base, entry.edition)
        entry.row_keys = recorded.model_dump()
        entry.save(update_fields=["row_keys"])
    return entry


def _merge(posted: Posted, layout: GridLayout, stored: Stored, reason: str) -> JsonResponse:
    """While clashes are open, the browser keeps its draft as it is."""
    state, merger = stored.as_json(layout), Merger(posted_choices(posted.choices))
    keys_hold = stored.row_keys.hold_between(posted.edition or posted.base, stored.edition)
    merged = merge(layout, posted.original, posted.draft, GridDraft(**state["original"]), merger, keys_hold=keys_hold)
    context = {"reason": reason, "merger": merger, "changes": merged.their_changes}
    notice = {"notice": render_to_string("catalogue/merged.html", context)}
    return JsonResponse(notice if merger.clashes else notice | {"merged": state | {"draft": merged.draft.model_dump()}})


def archive(request: SignedInRequest, entry: Entry) -> HttpResponse:
    set_archived(request.user, entry, request.POST.get("archived") != "no", base=posted_update_time(request))
    if not entry.is_archived:
        messages.success(request, f"“{entry}” is back from the archive.")
    return redirect(entry)
