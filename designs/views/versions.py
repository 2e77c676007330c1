"""The list of designs, a design's page, and uploading a problem."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Min, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from designs.errors import Fault, Invalid
from designs.forms.imports import ImportForm
from designs.models import Design, Effort, Role, Run, Variant, Version
from designs.services.accounts import require_role
from designs.services.imports import import_file
from designs.views.helpers import SignedInRequest, json_download, page_of, search_text


@require_safe
def design_list(request: SignedInRequest) -> HttpResponse:
    search = search_text(request)
    page = page_of(request, Design.objects.filter(archived_at=None, name__icontains=search).order_by("-updated_at"))
    return render(request, "designs/list.html", {"page": page, "rows": _list_rows(page), "search": search})


@require_http_methods(["GET", "HEAD", "POST"])
def design_import(request: SignedInRequest) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    faults: list[Fault] = []
    if form.is_valid():
        given = form.cleaned_data
        try:
            return redirect(
                import_file(request.user, given["file"], name=given["name"], effort=given["effort"] or Effort.NORMAL)
            )
        except Invalid as error:
            faults = error.faults
    return render(request, "designs/import.html", {"form": form, "faults": faults})


@require_safe
def design_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    design = get_object_or_404(Design, pk=pk)
    version = get_object_or_404(design.versions.select_related("author"), pk=design.latest_version_id)
    parts = version.parts.select_related("revision__part")
    context = {"design": design, "version": version, "parts": parts, "variants": _variants(version)}
    return render(request, "designs/detail.html", context)


@require_safe
def version_variants(request: SignedInRequest, pk: int) -> HttpResponse:
    """The fragment that a design's page fetches again while a run finds variants."""
    version = get_object_or_404(Version, pk=pk)
    return render(request, "variants/table.html", {"version": version, "variants": _variants(version)})


@require_safe
def version_problem(request: SignedInRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(Version, pk=pk)
    return json_download(version.problem_file(), str(version))


def _variants(version: Version) -> QuerySet[Variant]:
    return Variant.objects.prominent().filter(version=version).defer("layout").order_by("what_if", "cost", "total_time")


def _list_rows(designs: Sequence[Design]) -> list[dict[str, Any]]:
    ids = [design.latest_version_id for design in designs]
    versions = Version.objects.select_related("author").defer("problem", "planning", "warnings").in_bulk(ids)
    newest_runs = Run.objects.filter(version__in=ids).order_by("version_id", "-id").distinct("version_id")
    runs = {run["version_id"]: run for run in newest_runs.values("version_id", "state", "status")}
    variants = Variant.objects.filter(version__in=ids, what_if=False).order_by()
    costs = dict(variants.values_list("version_id").annotate(Min("cost")))
    return [
        {"design": design, "version": versions.get(pk), "run": runs.get(pk), "best_cost": costs.get(pk)}
        for design in designs
        if (pk := design.latest_version_id)
    ]
