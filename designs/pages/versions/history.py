"""A design's history, the diff of two versions, and the one-click ways to a new version."""

from django.contrib import messages
from django.db.models import F, OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from designs.accounts.roles import require_role
from designs.catalogue.parts.content import contents_of_revisions
from designs.catalogue.parts.diff import diff_parts
from designs.common.errors import Invalid
from designs.common.ids import row_ids
from designs.models import Design, PartRevision, Role, Run, Variant, Version
from designs.models.base import NAME_LENGTH
from designs.pages.common.helpers import CHANGES_PER_PAGE, SignedInRequest, add_faults, page_of, page_of_changes
from designs.pages.versions.editor import posted_base, show_draft
from designs.pages.versions.forms import DesignNameForm
from designs.runs.standing import standings
from designs.versions.diff import cost_change, costs_compare, diff_versions
from designs.versions.editing import fork_version, restore_version, update_parts, updated_draft
from designs.versions.parts import revisions_of
from designs.versions.remedies import apply_remedy

VERSIONS_OFFERED = 200


@require_safe
def design_history(request: SignedInRequest, pk: int) -> HttpResponse:
    design = get_object_or_404(Design, pk=pk)
    versions = design.versions.select_related("author").defer("problem", "planning", "warnings").order_by("-number")
    with_parent = versions.annotate(parent_cost=_best_cost("parent"), parent_installed=F("parent__installed"))
    page = page_of(request, with_parent.annotate(best_cost=_best_cost("pk")))
    runs = standings([version.pk for version in page])
    rows = []
    for version in page:
        has_other_basis = bool(version.parent_id) and not costs_compare(version.parent_installed, version.installed)
        change = None if has_other_basis else cost_change(version.parent_cost, version.best_cost)
        run = runs.get(version.pk)
        rows.append({"version": version, "run": run, "cost_change": change, "has_other_basis": has_other_basis})
    context = {"design": design, "page": page, "rows": rows}
    context["has_other_basis"] = any(row["has_other_basis"] for row in rows)
    return render(request, "designs/history.html", context)


@require_safe
def version_diff(request: SignedInRequest, pk: int) -> HttpResponse:
    """From the version `?from=`, which may be of any design, or else from the parent. `?to=` stands in for `pk`."""
    versions = Version.objects.select_related("design", "author", "platform")
    new = get_object_or_404(versions, pk__in=row_ids([request.GET.get("to", str(pk))]))
    old = get_object_or_404(versions, pk__in=row_ids([request.GET.get("from", str(new.parent_id or new.pk))]))
    recent = new.design.versions.only("number", "message", "design").order_by("-number")[:VERSIONS_OFFERED]
    offered = sorted({*recent, old, new}, key=lambda version: -version.pk)
    diff = diff_versions(old, new)
    page = page_of_changes(request, diff.changes)
    context = {"old": old, "new": new, "design": new.design, "diff": diff, "page": page}
    return render(request, "designs/diff.html", context | {"offered": offered, "sides": [("from", old), ("to", new)]})


@require_safe
def version_updates(request: SignedInRequest, pk: int) -> HttpResponse:
    """The fragment that shows what would change in the version's parts with the revisions `?revision=`."""
    version = get_object_or_404(Version.objects.defer("problem"), pk=pk)
    offered = {revision.part_id: revision for revision in _revisions(request.GET.getlist("revision"))}
    pairs = {part: (old, offered[old.part_id]) for part, old in revisions_of(version).items() if old.part_id in offered}
    contents = iter(contents_of_revisions(revision for pair in pairs.values() for revision in pair))
    most = max(CHANGES_PER_PAGE // max(len(pairs), 1), 5)
    diffs = []
    for part, (old, new) in pairs.items():
        changes = diff_parts(next(contents), next(contents))
        diffs.append({"part": part, "old": old, "new": new, "changes": changes[:most], "more": len(changes[most:])})
    return render(request, "designs/update_changes.html", {"diffs": diffs})


@require_POST
def design_update(request: SignedInRequest, pk: int) -> HttpResponse:
    """Takes the revisions that the notice showed, which need not be the latest by now."""
    require_role(request.user, Role.DESIGNER)
    base = posted_base(request, get_object_or_404(Design, pk=pk))
    revisions = _revisions(request.POST.getlist("revision"))
    draft, message = updated_draft(base, revisions)
    try:
        return _saved(request, update_parts(request.user, base, revisions))
    except Invalid as error:
        return show_draft(request, draft.to_json(), base, message, error.faults)


@require_POST
def version_restore(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    version = get_object_or_404(Version, pk=pk)
    return _saved(request, restore_version(request.user, version, base=posted_base(request, version.design)))


@require_http_methods(["GET", "HEAD", "POST"])
def version_fork(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    version = get_object_or_404(Version, pk=pk)
    initial = {"name": f"{version.design.name} (fork)"[-NAME_LENGTH:], "description": version.design.description}
    form = DesignNameForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            return redirect(fork_version(request.user, version, **form.cleaned_data).design)
        except Invalid as error:
            add_faults(form, error)
    return render(request, "designs/fork.html", {"version": version, "design": version.design, "form": form})


@require_POST
def run_remedy(request: SignedInRequest, pk: int, index: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    run = get_object_or_404(Run, pk=pk)
    return _saved(request, apply_remedy(request.user, run, index, more_shifts="more_shifts" in request.POST))


def _saved(request: SignedInRequest, version: Version) -> HttpResponse:
    messages.success(request, f"Saved as version {version.number}.")
    return redirect(version.design)


def _revisions(ids: list[str]) -> list[PartRevision]:
    return list(PartRevision.objects.filter(pk__in=row_ids(ids)))


def _best_cost(version: str) -> Subquery:
    variants = Variant.objects.meeting_output().filter(version=OuterRef(version))
    return Subquery(variants.order_by("rank").values("cost")[:1])
