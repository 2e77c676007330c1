"""The preview of a STEP model or a hole table: its holes in 3D, beside the choices of how to cut them."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib.resources import files
from typing import Any

from django.contrib import messages
from django.core.files import File
from django.http import Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from designs.accounts.roles import require_role
from designs.common.downloads import download
from designs.common.errors import Conflict, Fault, Invalid
from designs.imports.holes.first_design import WORKING_YEAR, start_design
from designs.imports.holes.importing import import_holes, preview_holes, source_download, source_file
from designs.imports.holes.planning import HoleOptions, HolePreview, Reader
from designs.imports.holes.sources import holes_of_upload, is_waiting_to_be_read, read_upload
from designs.imports.uploads import keep_upload, use_upload
from designs.models import HoleImport, Library, Part, PartRevision, Platform, Role, Upload, UploadKind
from designs.pages.common.helpers import SignedInRequest
from designs.pages.imports.hole_forms import GroupRow, HolesForm, cut_options
from designs.pages.imports.hole_view import scene, side_colours
from solver.holes.features import short
from solver.holes.model_process import STAGES

MOST_FAULTS_SHOWN = 100
MOST_CHANGES_SHOWN = 600
MOST_PARTS_OFFERED = 50


@require_http_methods(["GET", "HEAD", "POST"])
def hole_preview(request: SignedInRequest, pk: int) -> HttpResponse:
    """Each change of a choice posts the form through htmx, which takes from the answer what follows from it."""
    upload = _own_upload(request, pk)
    if upload.result_url:
        return redirect(upload.result_url)
    if is_waiting_to_be_read(upload):
        return render(request, "imports/holes/reading.html", _page(upload) | {"stages": STAGES})
    form = HolesForm(request.POST if request.method == "POST" else request.GET)
    options, read = form.options(), partial(holes_of_upload, upload)
    refusal = None
    if request.POST.get("apply") and not form.faults:
        try:
            return redirect(use_upload(upload, lambda file: _apply(request, form, file, options, read)))
        except Invalid as error:
            form.faults += error.faults
        except Conflict as error:
            refusal = error
    preview = preview_holes(request.user, upload.as_file(), options, read)
    if preview.found and not preview.toolbox and (library := Library.objects.filter(archived_at=None).first()):
        preview = preview_holes(request.user, upload.as_file(), replace(options, library=library), read)
    context = _context(preview, form, is_update="HX-Request" in request.headers)
    return render(request, "imports/holes/preview.html", context | _page(upload) | {"refusal": refusal})


@require_POST
def hole_reading(request: SignedInRequest, pk: int) -> HttpResponseBase:
    """Reads the model, and meanwhile sends a line of JSON for each stage. Leaving the page ends it."""
    upload = _own_upload(request, pk)

    def lines() -> Iterator[str]:
        try:
            for stage in read_upload(request.user, upload):
                yield json.dumps({"stage": stage}) + "\n"
            yield json.dumps({"done": True}) + "\n"
        except Conflict as error:
            yield json.dumps({"error": str(error)}) + "\n"

    return StreamingHttpResponse(lines(), content_type="application/x-ndjson", headers={"X-Accel-Buffering": "no"})


@require_safe
def revision_model(request: SignedInRequest, pk: int) -> HttpResponse:
    return source_download(_source(pk))


@require_POST
def choose_again(request: SignedInRequest, pk: int) -> HttpResponse:
    """Opens the preview with the file that the revision came from."""
    require_role(request.user, Role.DESIGNER)
    source = _source(pk)
    upload = keep_upload(request.user, UploadKind.HOLES, source_file(source))
    return redirect(reverse("hole-preview", args=[upload.pk], query={"part": source.revision.part.code}))


@require_safe
def sample_model(request: SignedInRequest) -> HttpResponse:
    content = files("designs").joinpath("data", "sample-pump-cover.step").read_bytes()
    return download(content, "pump cover", ".step", "model/step")


def _own_upload(request: SignedInRequest, pk: int) -> Upload:
    require_role(request.user, Role.DESIGNER)
    return get_object_or_404(Upload, pk=pk, user=request.user, kind=UploadKind.HOLES)


def _page(upload: Upload) -> dict[str, Any]:
    return {"upload": upload, "back": "part-list"}


def _source(revision: int) -> HoleImport:
    if source := HoleImport.objects.behind(get_object_or_404(PartRevision, pk=revision)):
        return source
    raise Http404


def _apply(request: SignedInRequest, form: HolesForm, file: File, options: HoleOptions, read: Reader) -> str:
    """Gives the address of the result."""
    done = import_holes(request.user, file, options, read, basis=request.POST.get("basis", ""))
    assert done.part
    address = done.part.get_absolute_url()
    if request.POST["apply"] == "design":
        platform, quantity = form.cleaned_data["platform"], form.cleaned_data["quantity"]
        if not platform or not quantity:
            raise Invalid([Fault("A first machine", "needs a platform and a number of parts")])
        address = start_design(request.user, done.part, platform, quantity).design.get_absolute_url()
    messages.success(request, f"Imported {file.name} as the part {done.part}.")
    return address


def _context(preview: HolePreview, form: HolesForm, *, is_update: bool) -> dict[str, Any]:
    colours, names = side_colours(preview), preview.choices.sides
    item = preview.items[0] if preview.items else None
    changes = item.changes if item else ()
    faults = list(dict.fromkeys([*form.faults, *preview.faults]))
    imported = Part.objects.filter(archived_at=None, revisions__hole_imports__isnull=False).exclude(code=preview.code)
    mesh = preview.found and preview.found.mesh
    return {
        "preview": preview,
        "form": form,
        "faults": faults[:MOST_FAULTS_SHOWN],
        "fault_count": len(faults),
        "item": item,
        "hole_changes": [change for change in changes if change.section == "Holes"][:MOST_CHANGES_SHOWN],
        "part_changes": [change for change in changes if change.section != "Holes"][:MOST_CHANGES_SHOWN],
        "is_cut_short": len(changes) > MOST_CHANGES_SHOWN,
        "rows": [
            GroupRow(plan, names.get(side, side), colours[side], cut_options(plan, preview))
            for plan in preview.groups
            for side in [plan.holes[0].side]
        ],
        "sides": [(side, names.get(side, ""), colour) for side, colour in colours.items()],
        "datum": list(zip("XYZ", map(short, preview.choices.datum), strict=True)),
        "scene": scene(preview, colours),
        "mesh": None if is_update or not mesh else dict(mesh),
        "libraries": Library.objects.filter(archived_at=None).order_by("pk"),
        "platforms": Platform.objects.filter(archived_at=None).order_by("pk"),
        "imported_parts": imported.distinct().order_by("-updated_at")[:MOST_PARTS_OFFERED],
        "year": WORKING_YEAR,
        # Fields that the user may be typing in are replaced only if the rows themselves have changed.
        "new_rows": is_update and bool(form.changed_setup),
    }
