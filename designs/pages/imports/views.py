"""Importing in two steps: upload a file, then see what it would do and apply it."""

from collections import Counter
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.files import File
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from designs.accounts.roles import require_role
from designs.common.errors import Conflict, Invalid, ServiceError
from designs.imports.holes.sources import holds_holes
from designs.imports.libraries import import_library, preview_library
from designs.imports.parts import import_parts, preview_parts
from designs.imports.preview import Item, Preview
from designs.imports.problems import default_name, import_file, preview_problem
from designs.imports.uploads import keep_upload, use_upload
from designs.models import Effort, Part, Role, Upload, UploadKind
from designs.pages.common.helpers import SignedInRequest
from designs.pages.imports.forms import LEAVE_OUT, LibraryForm, PartsForm, ProblemForm, UploadForm
from solver import Problem
from solver.formats.signatures import WORKBOOK_ENDINGS
from solver.holes.reading import STEP_ENDINGS

MOST_FAULTS_SHOWN = 1_000
MOST_CHANGES_SHOWN = 3_000

_WORKBOOKS = ",".join(WORKBOOK_ENDINGS)
_PAGES: dict[str, dict[str, str]] = {
    UploadKind.PROBLEM: {"route": "design-import", "back": "design-list", "section": "Designs"},
    UploadKind.PARTS: {"route": "part-import", "back": "part-list", "section": "Parts"},
    UploadKind.LIBRARY: {"route": "library-import", "back": "library-list", "section": "Libraries"},
}
_FORMS = {UploadKind.PROBLEM: ProblemForm, UploadKind.PARTS: PartsForm, UploadKind.LIBRARY: LibraryForm}


@require_http_methods(["GET", "HEAD", "POST"])
def import_upload(request: SignedInRequest, kind: UploadKind) -> HttpResponse:
    """The query goes on to the preview, so that a corrected file is read with the choices already made."""
    require_role(request.user, Role.DESIGNER)
    form = _upload_form(kind, *([request.POST, request.FILES] if request.method == "POST" else []))
    if form.is_valid():
        try:
            file = form.cleaned_data["file"]
            is_holes = kind == UploadKind.PARTS and holds_holes(file)
            return _to_preview(keep_upload(request.user, UploadKind.HOLES if is_holes else kind, file), request.GET)
        except Invalid as error:
            form.add_error("file", f"The file {error.faults[0].message}.")
    return render(request, f"imports/upload_{kind}.html", {"form": form, **_PAGES[kind]})


@require_http_methods(["GET", "HEAD", "POST"])
def import_preview(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    upload = get_object_or_404(Upload, pk=pk, user=request.user, kind__in=_FORMS)
    if upload.result_url:
        return redirect(upload.result_url)
    is_posted = request.method == "POST"
    if is_posted and "apply" not in request.POST:
        return _to_preview(upload, request.POST)
    given = _choices(request.POST if is_posted else request.GET)
    if upload.kind == UploadKind.PROBLEM:
        given.setdefault("effort", Effort.NORMAL)
    form = _FORMS[UploadKind(upload.kind)](given)
    refusal: ServiceError | None = None
    if is_posted and form.is_valid():
        try:
            return redirect(use_upload(upload, lambda file: _apply(request, form, file)))
        except (Invalid, Conflict) as error:
            refusal = error
    context = _preview_context(request, form, upload.as_file())
    preview: Preview = context["preview"]
    context |= {
        "upload": upload,
        "form": form,
        "refusal": None if preview.faults else refusal,
        "faults": preview.faults[:MOST_FAULTS_SHOWN],
        "rows": _rows(preview),
        "upload_form": _upload_form(upload.kind),
        "query": given.urlencode(),
        **_PAGES[upload.kind],
    }
    template = "imports/preview_problem.html" if upload.kind == UploadKind.PROBLEM else "imports/preview_table.html"
    return render(request, template, context)


def _upload_form(kind: str, *data: Any) -> UploadForm:
    if kind == UploadKind.PROBLEM:
        return UploadForm(*data, label="Problem file", endings=f"{_WORKBOOKS},.json")
    tables = f"{_WORKBOOKS},.csv,.tsv,.txt"
    if kind == UploadKind.PARTS:
        return UploadForm(*data, label="Spreadsheet or STEP model", endings=",".join([tables, *STEP_ENDINGS]))
    return UploadForm(*data, label="Spreadsheet", endings=tables)


def _choices(data: QueryDict) -> QueryDict:
    choices = QueryDict(mutable=True)
    for key, value in data.items():
        if value and key not in ("csrfmiddlewaretoken", "fingerprint", "apply"):
            choices[key] = str(value)
    return choices


def _to_preview(upload: Upload, data: QueryDict) -> HttpResponse:
    return redirect(upload.get_absolute_url(_choices(data)))


def _preview_context(request: SignedInRequest, form: Any, file: File) -> dict[str, Any]:
    if isinstance(form, ProblemForm):
        preview, problem = preview_problem(request.user, file)
        if problem:
            form.fields["name"].widget.attrs["placeholder"] = default_name(problem, file)
        return {"preview": preview, "problem": problem, "output": _output(problem) if problem else {}}
    if isinstance(form, LibraryForm):
        preview = preview_library(request.user, file, form.options(), **form.target())
    else:
        preview = preview_parts(request.user, file, form.options())
    return {"preview": preview, "columns": form.fit_to(preview.reading), "leave_out": LEAVE_OUT}


def _apply(request: SignedInRequest, form: Any, file: File) -> str:
    """Gives the address of the result."""
    user, fingerprint = request.user, request.POST.get("fingerprint", "")
    if isinstance(form, ProblemForm):
        return import_file(user, file, fingerprint=fingerprint, **form.cleaned_data).get_absolute_url()
    if isinstance(form, LibraryForm):
        library = import_library(user, file, form.options(), fingerprint=fingerprint, **form.target())
        messages.success(request, f"Imported {file.name}.")
        return library.get_absolute_url()
    done = import_parts(user, file, form.options(), fingerprint=fingerprint)
    counts = ", ".join(f"{count} {state}" for state, count in done.counts.items() if count)
    messages.success(request, f"Imported {file.name}. Parts: {counts}.")
    return (
        Part.objects.get(code=done.items[0].subject).get_absolute_url()
        if len(done.items) == 1
        else reverse("part-list")
    )


def _output(problem: Problem) -> list[tuple[str, int]]:
    made: Counter[str] = Counter()
    for batch in problem.batches:
        for part in filter(None, batch.sequence):
            made[part] += batch.repeats
    return [(part.id, made[part.id]) for part in problem.parts]


def _rows(preview: Preview) -> list[tuple[Item, int]]:
    """Each item with the number of its changes that the page has no room for. Changed ones come first."""
    rows, room = [], MOST_CHANGES_SHOWN
    for item in sorted(preview.items, key=lambda item: ("changed", "new", "unchanged").index(item.state)):
        shown = item.changes[:room]
        room -= len(shown)
        rows.append((replace(item, changes=shown), len(item.changes) - len(shown)))
    return rows
