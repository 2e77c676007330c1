"""The list of parts, a part's page, its revisions and what differs between them."""

from typing import Any

from django.contrib import messages
from django.db.models import F, Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.html import format_html_join
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from designs.accounts.roles import require_role
from designs.catalogue.parts.codes import look_alike_warnings
from designs.catalogue.parts.content import contents_of_revisions
from designs.catalogue.parts.diff import diff_parts
from designs.catalogue.parts.saving import content_of, copy_part
from designs.catalogue.parts.updates import out_of_date_parts
from designs.common.errors import Invalid
from designs.models import HoleImport, Part, PartRevision, Role, TypeUse, VersionPart
from designs.pages.catalogue.editing import archive
from designs.pages.catalogue.forms import CopyForm
from designs.pages.catalogue.grids.layout import Row
from designs.pages.catalogue.grids.parts import OPERATIONS, draft_of
from designs.pages.catalogue.precedence_chart import precedence_graph
from designs.pages.catalogue.side_drawings import side_drawings
from designs.pages.common.helpers import SignedInRequest, add_faults, page_of, page_of_changes, search_text

MOST_DESIGNS_SHOWN = 6
RECENT_REVISIONS = 3
TABS = {"": "In use", "out-of-date": "Out of date", "archived": "Archived"}


@require_safe
def part_list(request: SignedInRequest) -> HttpResponse:
    search, shown = search_text(request), request.GET.get("show", "")
    parts = Part.objects.filter(archived_at__isnull=shown != "archived")
    if shown == "out-of-date":
        parts = out_of_date_parts()
    for word in search.split()[:10]:
        parts = parts.filter(Q(code__folded__contains=word) | Q(name__folded__contains=word))
    page = page_of(request, parts.order_by("code__natural", "code").prefetch_related("latest_revision__author"))
    behind = set(out_of_date_parts().filter(pk__in=[part.pk for part in page]).values_list("pk", flat=True))
    context = {"page": page, "search": search, "shown": shown, "tabs": TABS, "out_of_date": behind}
    return render(request, "parts/list.html", context)


@require_safe
def part_detail(request: SignedInRequest, pk: int, number: int | None = None) -> HttpResponse:
    part = get_object_or_404(Part, pk=pk)
    revisions = list(part.revisions.select_related("author").order_by("-number")[:RECENT_REVISIONS])
    revision = revisions[0] if number is None else numbered_revision(part, str(number))
    is_latest = revision == revisions[0]
    content = content_of(revision)
    uses = part.type_uses.all() if is_latest else TypeUse.objects.none()
    types = {operation: {"type": code} for operation, code in uses.values_list("operation", "type__code")}
    tables = draft_of(part.code, content, types).tables
    designs = list(_designs_with(part)[: MOST_DESIGNS_SHOWN + 1])
    context = {
        "part": part,
        "revision": revision,
        "revisions": revisions,
        "is_latest": is_latest,
        "tables": tables,
        "uses": designs[:MOST_DESIGNS_SHOWN],
        "more_uses": len(designs) > MOST_DESIGNS_SHOWN,
        "source": HoleImport.objects.behind(revision),
        "drawings": side_drawings(content),
        "without_position": sum("at" not in operation for operation in content["operations"]),
        "graph": precedence_graph(content),
        "out_of_date": set(uses.out_of_date().values_list("operation", flat=True)),
    }
    return render(request, "parts/detail.html", context | _operations_table(tables["operations"]))


@require_safe
def part_uses(request: SignedInRequest, pk: int) -> HttpResponse:
    part = get_object_or_404(Part, pk=pk)
    return render(request, "parts/uses.html", {"part": part, "page": page_of(request, _designs_with(part))})


@require_safe
def part_history(request: SignedInRequest, pk: int) -> HttpResponse:
    part = get_object_or_404(Part, pk=pk)
    page = page_of(request, part.revisions.select_related("author").order_by("-number"))
    return render(request, "parts/history.html", {"part": part, "page": page})


@require_safe
def part_diff(request: SignedInRequest, pk: int) -> HttpResponse:
    """`?from=N&to=M`: by default, the latest revision against the one before."""
    part = get_object_or_404(Part, pk=pk)
    numbers = list(part.revisions.order_by("-number").values_list("number", flat=True))
    new = numbered_revision(part, request.GET.get("to", str(numbers[0])))
    old = numbered_revision(part, request.GET.get("from", str(max(1, new.number - 1))))
    page = page_of_changes(request, diff_parts(*contents_of_revisions([old, new])))
    context = {"part": part, "old": old, "new": new, "numbers": numbers, "changes": page.object_list, "page": page}
    return render(request, "parts/compare.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def part_copy(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    part = get_object_or_404(Part, pk=pk)
    revision = numbered_revision(part, request.GET.get("from"))
    form = CopyForm(request.POST if request.method == "POST" else None, initial={"name": revision.name})
    if form.is_valid():
        try:
            copy = copy_part(request.user, revision, form.cleaned_data["code"], name=form.cleaned_data["name"])
            return redirect(warn_of_look_alikes(request, copy))
        except Invalid as error:
            add_faults(form, error)
    return render(request, "parts/copy.html", {"part": part, "revision": revision, "form": form})


@require_POST
def part_archive(request: SignedInRequest, pk: int) -> HttpResponse:
    return archive(request, get_object_or_404(Part, pk=pk))


def warn_of_look_alikes(request: SignedInRequest, part: Part) -> Part:
    """For a part that has just got its code."""
    for warning in look_alike_warnings([part.code]):
        messages.warning(request, warning)
    return part


def numbered_revision(part: Part, number: str | None) -> PartRevision:
    """Without a number, the latest."""
    if number is None:
        return get_object_or_404(part.revisions, pk=part.latest_revision_id)
    if not number.isdecimal() or len(number) > 9:
        raise Http404
    return get_object_or_404(part.revisions, number=int(number))


def _operations_table(rows: list[Row]) -> dict[str, Any]:
    """Without the columns that are empty. The cells are joined here, since a template is slow over thousands."""
    columns = [column for column in OPERATIONS if any(column.key in row for row in rows)]
    styles = [(column.key, "number" if column.unit else "") for column in columns[1:]]
    cells = [format_html_join("", '<td class="{}">{}</td>', ((s, row.get(k, "")) for k, s in styles)) for row in rows]
    return {"columns": columns, "operations": zip((row["id"] for row in rows), cells, strict=True)}


def _designs_with(part: Part) -> QuerySet[Any]:
    """Each design with the last of its versions that has the part, the newest designs first."""
    return (
        VersionPart.objects.filter(revision__part=part)
        .order_by("-version__design_id", "-version__number")
        .distinct("version__design_id")
        .values(
            "version_id",
            design_id=F("version__design_id"),
            name=F("version__design__name"),
            archived_at=F("version__design__archived_at"),
            latest_version_id=F("version__design__latest_version_id"),
            version_number=F("version__number"),
            revision_number=F("revision__number"),
        )
    )
