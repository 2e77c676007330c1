"""The design editor. Every button posts the whole form; all but Save only change the entries and show them again."""

from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from designs.accounts.roles import require_role
from designs.common.errors import Conflict, Fault, Invalid, Stale
from designs.common.ids import row_ids
from designs.models import Design, Part, Platform, Role, Version
from designs.pages.common.helpers import SignedInRequest, search_text
from designs.pages.versions.editor_form import entries as edit
from designs.pages.versions.editor_form.choices import choices_for
from designs.pages.versions.editor_form.derived import outcomes
from designs.pages.versions.editor_form.entries import Entries
from designs.pages.versions.editor_form.fields import bind_fields
from designs.pages.versions.editor_form.reading import read_draft
from designs.versions.building import draft_of
from designs.versions.diff import diff_versions
from designs.versions.draft import Draft
from designs.versions.editing import create_from_draft, save_draft
from designs.versions.merging import merge_drafts
from solver import limits

PARTS_OFFERED = 6


@require_http_methods(["GET", "HEAD", "POST"])
def design_new(request: SignedInRequest) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    if request.method == "POST":
        return _respond(request, None)
    entries = edit.new_entries()
    for part in _parts().filter(pk__in=row_ids(request.GET.getlist("part")))[: limits.PARTS]:
        edit.add_part(entries, part)
    if len(platforms := Platform.objects.filter(archived_at=None)[:2]) == 1:
        edit.use_platform(entries, platforms[0])
    return show_editor(request, entries, None)


@require_http_methods(["GET", "HEAD", "POST"])
def design_edit(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    design = get_object_or_404(Design, pk=pk)
    if request.method == "POST":
        return _respond(request, posted_base(request, design))
    if design.is_archived:
        raise Conflict("This design is archived. Bring it back from the archive to edit it.")
    base = get_object_or_404(design.versions, pk=design.latest_version_id)
    return show_editor(request, edit.entries_of(draft_of(base)), base)


@require_POST
def draft_outcomes(request: SignedInRequest) -> HttpResponse:
    """What follows from the entries, for the page to show while the user types."""
    require_role(request.user, Role.DESIGNER)
    found = outcomes(edit.posted_entries(request.POST))
    return JsonResponse({name: asdict(outcome) for name, outcome in found.items()})


@require_safe
def draft_parts(request: SignedInRequest) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    offer = _offer(search_text(request), row_ids(request.GET.getlist("chosen")))
    return render(request, "designs/editor/offer.html", offer)


def posted_base(request: SignedInRequest, design: Design) -> Version:
    """The version that was the latest when the posted page was shown."""
    if base := design.versions.filter(pk__in=row_ids([request.POST.get("base", "")])).first():
        return base
    raise Invalid.at("base", "The page did not say which version it started from. Open it again.")


def show_editor(
    request: SignedInRequest, entries: Entries, base: Version | None, faults: list[Fault] | None = None, **more: Any
) -> HttpResponse:
    found = outcomes(entries)
    form, linked = bind_fields(entries, found, faults or ())
    choices = choices_for(entries, base)
    context = {
        "form": form,
        "faults": linked,
        "base": base,
        "csrf_cookie": settings.CSRF_COOKIE_NAME,
        "time_outcome": found["available_time"],
        "choices": choices,
        "part_rows": list(zip(form["parts"], choices.parts, strict=True)),
        "batch_rows": [(row, zip(edit.part_ids(entries), row["quantities"], strict=True)) for row in form["batches"]],
        **_offer(entries["q"], [part.revision.part_id for part in choices.parts if part]),
        **more,
    }
    return render(request, "designs/editor/page.html", context)


def _respond(request: SignedInRequest, base: Version | None) -> HttpResponse:
    entries = edit.posted_entries(request.POST)
    action, _, subject = request.POST.get("action", "").partition(":")
    if action != "save":
        focus = _change(entries, action, subject)
        return show_editor(request, entries, base, focus=focus)
    for rule in entries["rules"]:
        rule["operations"] = [member for member in rule["operations"] if member]
    try:
        return _save(request, entries, base)
    except (Invalid, Conflict) as error:
        return show_editor(request, entries, base, error.faults)


def _change(entries: Entries, action: str, subject: str) -> str:
    """Do what a button asks, and give the name of the place where the keyboard should go on."""
    match action:
        case "add":
            return edit.add_row(entries, subject)
        case "remove":
            return edit.remove_row(entries, subject) + "-add"
        case "derive":
            return edit.derive_again(entries, subject)
        case "part":
            if part := _parts().filter(pk__in=row_ids([subject])).first():
                edit.add_part(entries, part)
            return "q"
        case "platform":
            if platform := Platform.objects.filter(pk__in=row_ids([entries["platform"]])).first():
                edit.use_platform(entries, platform)
            return "platform"
    return ""


def _save(request: SignedInRequest, entries: Entries, base: Version | None) -> HttpResponse:
    unnamed = [] if base or entries["name"] else [Fault("name", "is missing", ("name",))]
    try:
        draft = read_draft(entries)
    except Invalid as error:
        raise Invalid([*unnamed, *error.faults]) from error
    if base is None:
        typed = {key: entries[key] for key in ("description", "message")}
        return redirect(create_from_draft(request.user, entries["name"], draft, **typed).design)
    try:
        return redirect(save_draft(request.user, base, draft, message=entries["message"]).design)
    except Stale:
        return _carry_over(request, draft, entries["message"], base)


def _carry_over(request: SignedInRequest, draft: Draft, message: str, base: Version) -> HttpResponse:
    latest = base.design.versions.select_related("author").latest("number")
    theirs = draft_of(latest)
    merged, clashes = merge_drafts(draft_of(base), draft, theirs)
    if merged == theirs and (latest.author, latest.message) == (request.user, message):
        messages.info(request, f"You have already saved this as version {latest.number}.")
        return redirect(base.design)
    stale = {"since": base, "changes": diff_versions(base, latest).changes, "clashes": clashes}
    return show_editor(request, edit.entries_of(merged) | {"message": message}, latest, stale=stale)


def _parts() -> QuerySet[Part]:
    return Part.objects.filter(archived_at=None)


def _offer(search: str, chosen: list[int]) -> dict[str, Any]:
    parts = _parts().exclude(pk__in=chosen).select_related("latest_revision").order_by("-updated_at", "code")
    if search:
        nearness = Case(When(code__iexact=search, then=0), When(code__istartswith=search, then=1), default=2)
        parts = parts.filter(Q(code__icontains=search) | Q(name__icontains=search)).order_by(nearness, "code")
    found = list(parts[: PARTS_OFFERED + 1])
    return {"offered": found[:PARTS_OFFERED], "more": len(found) > PARTS_OFFERED, "search": search, "chosen": chosen}
