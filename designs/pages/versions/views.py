"""The list of designs, the page of a design or a version, and naming and archiving a design."""

from collections.abc import Sequence
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Min, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from designs.accounts.roles import require_role
from designs.common.downloads import json_download
from designs.common.errors import Invalid, Stale
from designs.models import Design, Role, Variant, Version
from designs.models.reviews import STANDING_STATES
from designs.pages.common.helpers import (
    SignedInRequest,
    add_faults,
    offer_overwrite,
    page_of,
    posted_update_time,
    search_text,
)
from designs.pages.versions.forms import RenameForm
from designs.reviews.history import approved_reviews
from designs.runs.standing import standings
from designs.versions.built_machine import built_machine_of
from designs.versions.diff import installed_in_words, parts_made, pins_in_words, rules_across_parts
from designs.versions.editing import newer_revisions
from designs.versions.parts import revisions_of
from designs.versions.retrofits import kept_parts, own_pins
from designs.versions.saving import archive_design, rename_design

BATCHES_PER_PAGE = 25


@require_safe
def design_list(request: SignedInRequest) -> HttpResponse:
    search = search_text(request)
    archived = "archived" in request.GET
    designs = Design.objects.filter(archived_at__isnull=not archived, name__folded__contains=search)
    page = page_of(request, designs.order_by("-updated_at"))
    context = {"page": page, "rows": _list_rows(page), "search": search, "archived": archived}
    return render(request, "designs/list.html", context)


@require_safe
def design_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    design = get_object_or_404(Design, pk=pk)
    return _show_version(request, design.versions.filter(pk=design.latest_version_id or 0))


@require_safe
def version_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    return _show_version(request, Version.objects.filter(pk=pk).select_related("design"))


@require_http_methods(["GET", "HEAD", "POST"])
def design_rename(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    design = get_object_or_404(Design, pk=pk)
    initial = {"name": design.name, "description": design.description, "base": design.updated_at.isoformat()}
    form, status = RenameForm(request.POST if request.method == "POST" else None, initial=initial), 200
    if form.is_valid():
        try:
            return redirect(rename_design(request.user, design, **form.cleaned_data))
        except Invalid as error:
            add_faults(form, error)
        except Stale as error:
            status, described = error.status, design.description or "none"
            offer_overwrite(form, f"{error} Its description is now: {described}")
    return render(request, "designs/rename.html", {"design": design, "form": form}, status=status)


@require_POST
def design_archive(request: SignedInRequest, pk: int) -> HttpResponse:
    archived = request.POST.get("archived") != "no"
    design = get_object_or_404(Design, pk=pk)
    return redirect(archive_design(request.user, design, archived=archived, base=posted_update_time(request)))


@require_safe
def version_variants(request: SignedInRequest, pk: int) -> HttpResponse:
    """The fragment that a design's page fetches again while a run finds variants."""
    version = get_object_or_404(Version, pk=pk)
    return render(request, "variants/table.html", {"version": version, "variants": _variants(version)})


@require_safe
def version_problem(request: SignedInRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(Version, pk=pk)
    return json_download(version.problem_file(), str(version))


def _show_version(request: SignedInRequest, versions: QuerySet[Version]) -> HttpResponse:
    version = get_object_or_404(versions.select_related("author", "platform"))
    page = Paginator(version.problem["batches"], BATCHES_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "design": version.design,
        "version": version,
        "parts": revisions_of(version).items(),
        "newer": [(part, *pair) for part, pair in newer_revisions(version).items()] if version.is_latest else [],
        "rules": list(rules_across_parts(version.problem).values()),
        "pins": list(pins_in_words({"pins": own_pins(version)}).values()),
        "built": built_machine_of(version),
        "installed": installed_in_words(version.problem).values(),
        "kept": kept_parts(version),
        "batches": [(batch, parts_made(batch).items()) for batch in page],
        "page": page,
        "variants": _variants(version),
    }
    return render(request, "designs/detail.html", context)


def _variants(version: Version) -> QuerySet[Variant]:
    """One that is approved or in review stays listed when a better one has been found."""
    standing = version.reviews.filter(state__in=STANDING_STATES).values("variant")
    variants = Variant.objects.filter(Q(outclassed=False) | Q(pk__in=standing), version=version)
    return variants.defer("layout").order_by("what_if", "rank")


def _list_rows(designs: Sequence[Design]) -> list[dict[str, Any]]:
    ids = [design.latest_version_id or 0 for design in designs]
    versions = Version.objects.select_related("author").defer("problem", "planning", "warnings").in_bulk(ids)
    runs = standings(ids)
    variants = Variant.objects.filter(version__in=ids, what_if=False).order_by()
    costs = dict(variants.values_list("version_id").annotate(Min("cost")))
    approved = approved_reviews([design.pk for design in designs])
    return [
        {
            "design": design,
            "version": versions.get(pk),
            "run": runs.get(pk),
            "best_cost": costs.get(pk),
            "approval": approved.get(design.pk),
        }
        for design in designs
        if (pk := design.latest_version_id)
    ]
