"""The exchange between the catalogue's editors and the server. The page stays put, so nothing typed can be lost.

The browser posts its `draft`, the `original` that it started from with its `base`, and an `intent`.
"""

from collections.abc import Callable
from typing import Any, Literal

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from pydantic import BaseModel, ValidationError

from designs.catalogue.archive import Entry, set_archived
from designs.common.errors import Conflict, Invalid, Stale
from designs.pages.catalogue.grids.layout import GridDraft, GridLayout
from designs.pages.catalogue.grids.merging import merge
from designs.pages.catalogue.grids.reading import Reading
from designs.pages.common.helpers import SignedInRequest


class Posted(BaseModel):
    intent: Literal["check", "save"]
    draft: GridDraft
    original: GridDraft = GridDraft()
    base: int = 0


def posted_to(request: SignedInRequest) -> Posted:
    try:
        return Posted.model_validate_json(request.POST.get("editor", ""))
    except ValidationError as error:
        raise Invalid.at("editor", "The editor's data could not be read. Load the page again.") from error


def editor_data(
    request: SignedInRequest, layout: GridLayout, original: GridDraft, base: int = 0, **more: Any
) -> dict[str, Any]:
    """For catalogue/editor.html, as `editor`."""
    tables = [table.as_json() for table in layout.tables]
    session = {"user": request.user.pk, "csrf_cookie": settings.CSRF_COOKIE_NAME}
    return session | {"tables": tables, "original": original.model_dump(), "base": base} | more


def answer(
    posted: Posted,
    reading: Reading,
    *,
    check: Callable[[], object],
    save: Callable[[], Entry],
    stored: Callable[[], tuple[GridDraft, int]],
    **more: Any,
) -> JsonResponse:
    """Check what was read, and save it if that is the intent. `stored` gives what is saved now, and its base."""
    try:
        check()
        if posted.intent == "save" and not reading.faults:
            return JsonResponse({"saved": save().get_absolute_url()})
    except Invalid as error:
        reading.add_faults(error.faults)
    except Stale as error:
        theirs, base = stored()
        merged = merge(reading.layout, posted.original, posted.draft, theirs)
        notice = render_to_string("catalogue/merged.html", {"reason": str(error), "merge": merged})
        state = {"draft": merged.draft.model_dump(), "original": theirs.model_dump(), "base": base}
        return JsonResponse({"merged": state, "notice": notice})
    except Conflict as error:
        return JsonResponse({"refused": str(error)})
    return JsonResponse(reading.as_json() | more)


def archive(request: SignedInRequest, entry: Entry) -> HttpResponse:
    set_archived(request.user, entry, request.POST.get("archived") != "no")
    if not entry.is_archived:
        messages.success(request, f"“{entry}” is back from the archive.")
    return redirect(entry)
