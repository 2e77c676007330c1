"""The design editor. Every button posts the whole form; all but Save only change the entries and show them again."""

from collections.abc import Sequence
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
from designs.common.merging import Merger
from designs.common.validation import UNSTORABLE
from designs.models import Design, Part, Platform, Role, Version
from designs.pages.common.helpers import SignedInRequest, posted_choices, search_text
from designs.pages.versions.editor_form import entries as edit
from designs.pages.versions.editor_form.choices import choices_for
from designs.pages.versions.editor_form.derived import outcomes
from designs.pages.versions.editor_form.entries import Json
from designs.pages.versions.editor_form.fields import bind_fields, field_name
from designs.pages.versions.editor_form.naming import respell_operations
from designs.pages.versions.editor_form.paging import PagedEntries
from designs.pages.versions.editor_form.reading import read_draft
from designs.versions.building import build_problem, draft_json_of, names_what_is_gone
from designs.versions.diff import diff_versions
from designs.versions.draft import Draft
from designs.versions.editing import create_from_draft, save_draft
from designs.versions.merging import merge_drafts
from solver import limits

PARTS_OFFERED = 6
MOST_FAULTS_SHOWN = 100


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
    return _show(request, PagedEntries(entries, {}), None)


@require_http_methods(["GET", "HEAD", "POST"])
def design_edit(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    design = get_object_or_404(Design, pk=pk)
    if request.method == "POST":
        return _respond(request, posted_base(request, design))
    if design.is_archived:
        raise Conflict("This design is archived. Bring it back from the archive to edit it.")
    base = get_object_or_404(design.versions, pk=design.latest_version_id)
    stored = draft_json_of(base)
    paged = PagedEntries(edit.entries_of(stored, stored), stored)
    paged.turn_to([request.GET.get("show", "")])
    return _show(request, paged, base)


@require_POST
def draft_outcomes(request: SignedInRequest) -> HttpResponse:
    """What follows from the entries, for the page to show while the user types."""
    require_role(request.user, Role.DESIGNER)
    paged = PagedEntries.posted(request.POST, None)
    found = outcomes(paged.entries, paged.batches_spelled())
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


def show_draft(
    request: SignedInRequest, draft: Json, base: Version, message: str, faults: Sequence[Fault] = (), **more: Any
) -> HttpResponse:
    """The editor with a draft that is not saved yet."""
    stored = draft_json_of(base)
    paged = PagedEntries(edit.entries_of(draft, stored) | {"message": message}, stored)
    return _show(request, paged, base, faults, **more)


def _show(
    request: SignedInRequest, paged: PagedEntries, base: Version | None, faults: Sequence[Fault] = (), **more: Any
) -> HttpResponse:
    entries, faults_shown = paged.entries, faults[:MOST_FAULTS_SHOWN]
    paged.turn_to([more.get("focus", ""), *(field_name(fault.path) for fault in faults_shown)])
    pages = paged.open_pages()
    found = outcomes(entries, pages["batches"].shown)
    form, linked = bind_fields(entries, pages, found, faults_shown, paged.with_batch_ids())
    choices = choices_for(entries, base)
    context = {
        "form": form,
        "pages": {name.replace("-", "_"): page for name, page in pages.items()},
        "faults": linked,
        "fault_count": len(faults),
        "has_strays": any(map(_is_stray, faults)),
        "base": base,
        "csrf_cookie": settings.CSRF_COOKIE_NAME,
        "time_outcome": found["available_time"],
        "choices": choices,
        "part_rows": list(zip(form["parts"], choices.parts, strict=True)),
        "batch_rows": [(row, zip(edit.part_ids(entries), row["quantities"], strict=True)) for row in form["batches"]],
        "orientation_rows": [
            (pin, choices.orientations_for(pin["orientation"].value)) for pin in form["pins"]["orientations"]
        ],
        **_offer(entries["q"], [part.revision.part_id for part in choices.parts if part]),
        **more,
    }
    return render(request, "designs/editor/page.html", context)


def _respond(request: SignedInRequest, base: Version | None) -> HttpResponse:
    paged = PagedEntries.posted(request.POST, draft_json_of(base) if base else {})
    action, _, subject = request.POST.get("action", "").partition(":")
    if action == "find" and subject in edit.LONG_LISTS:
        text = UNSTORABLE.sub("", request.POST.get(f"{subject}-find", ""))
        sought = {"list": subject, "text": text, "found": paged.find(subject, text)}
        return _show(request, paged, base, focus=f"{subject}-find", sought=sought)
    if action not in ("save", "check", "drop-strays"):
        return _show(request, paged, base, focus=_change(paged, action, subject))
    respell_operations(paged.entries, base)
    if action == "drop-strays":
        paged.remove_rows(fault.path for fault in _faults(paged, base) if _is_stray(fault))
    if action != "save":
        return _show(request, paged, base, _faults(paged, base), focus=subject)
    try:
        return _save(request, paged, base)
    except (Invalid, Conflict) as error:
        return _show(request, paged, base, error.faults)


def _change(paged: PagedEntries, action: str, subject: str) -> str:
    """Do what a button asks, and give the name of the place where the keyboard should go on."""
    entries = paged.entries
    match action:
        case "add":
            return edit.add_row(entries, subject, paged.stored)
        case "page":
            name, _, start = subject.partition(":")
            paged.turn_page(name, start)
            return f"{name}-pager"
        case "remove":
            return edit.remove_row(entries, subject) + "-add"
        case "derive":
            return edit.derive_again(entries, subject)
        case "new-machine":
            edit.forget_installed(entries)
            return "installed-add"
        case "part":
            if part := _parts().filter(pk__in=row_ids([subject])).first():
                edit.add_part(entries, part)
            return "q"
        case "platform":
            if platform := Platform.objects.filter(pk__in=row_ids([entries["platform"]])).first():
                edit.use_platform(entries, platform)
            return "platform"
    return ""


def _faults(paged: PagedEntries, base: Version | None) -> list[Fault]:
    try:
        build_problem(read_draft(paged.entries, paged.stored), "", base)
    except Invalid as error:
        return error.faults
    return []


def _is_stray(fault: Fault) -> bool:
    return fault.path[:1] in (("rules",), ("pins",)) and names_what_is_gone(fault)


def _save(request: SignedInRequest, paged: PagedEntries, base: Version | None) -> HttpResponse:
    entries = paged.entries
    unnamed = [] if base or entries["name"] else [Fault("name", "is missing", ("name",))]
    try:
        draft = read_draft(entries, paged.stored)
    except Invalid as error:
        raise Invalid([*unnamed, *error.faults]) from error
    if base is None:
        typed = {key: entries[key] for key in ("description", "message")}
        return redirect(create_from_draft(request.user, entries["name"], draft, **typed).design)
    try:
        return redirect(save_draft(request.user, base, draft, message=entries["message"]).design)
    except Stale:
        return _carry_over(request, paged, draft, base)


def _carry_over(request: SignedInRequest, paged: PagedEntries, draft: Draft, base: Version) -> HttpResponse:
    """While clashes are open, the entries stay as they were posted. Then they give way to the merged draft."""
    latest = base.design.versions.select_related("author").latest("number")
    mine, theirs, message = draft.to_json(), draft_json_of(latest), paged.entries["message"]
    if mine == theirs and (latest.author, latest.message) == (request.user, message):
        messages.info(request, f"You have already saved this as version {latest.number}.")
        return redirect(base.design)
    origins = (paged.origin("batches", row) for row in paged.rows("batches"))
    earlier_ids = {
        batch.id: None if index is None else paged.stored["batches"][index]["id"]
        for batch, index in zip(draft.batches, origins, strict=True)
    }
    merger = Merger(posted_choices(request.POST))
    merged = merge_drafts(paged.stored, mine, theirs, merger, earlier_ids)
    stale = {"since": base, "latest": latest, "changes": diff_versions(base, latest).changes, "merger": merger}
    if merger.clashes:
        return _show(request, paged, base, stale=stale)
    return show_draft(request, merged, latest, message, stale=stale)


def _parts() -> QuerySet[Part]:
    return Part.objects.filter(archived_at=None)


def _offer(search: str, chosen: list[int]) -> dict[str, Any]:
    parts = (
        _parts()
        .exclude(pk__in=chosen)
        .select_related("latest_revision")
        .order_by("-updated_at", "code__natural", "code")
    )
    if search:
        nearness = Case(When(code__folded=search, then=0), When(code__folded__startswith=search, then=1), default=2)
        parts = parts.filter(Q(code__folded__contains=search) | Q(name__folded__contains=search)).order_by(
            nearness, "code__natural", "code"
        )
    found = list(parts[: PARTS_OFFERED + 1])
    return {"offered": found[:PARTS_OFFERED], "more": len(found) > PARTS_OFFERED, "search": search, "chosen": chosen}
