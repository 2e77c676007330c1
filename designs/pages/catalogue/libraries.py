"""The pages of operation libraries."""

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from designs.accounts.roles import require_role
from designs.catalogue.archive import refuse_if_archived
from designs.catalogue.libraries import cutting
from designs.catalogue.libraries.content import clean_library, content_of_library, look_alike_types
from designs.catalogue.libraries.saving import create_library, revise_library
from designs.catalogue.parts.updates import out_of_date_parts
from designs.catalogue.starters import add_starter_library
from designs.models import Library, Role, Route
from designs.models.libraries import TYPE_TEXTS
from designs.pages.catalogue.editing import Stored, answer, archive, editor_data, posted_to
from designs.pages.catalogue.grids import libraries as grid
from designs.pages.catalogue.grids.reading import Reading
from designs.pages.catalogue.grids.row_keys import RowKeys
from designs.pages.common.helpers import SignedInRequest, page_of, search_text

MOST_PARTS_SHOWN = 20


@require_safe
def library_list(request: SignedInRequest) -> HttpResponse:
    shown = request.GET.get("show", "")
    libraries = Library.objects.filter(archived_at__isnull=shown != "archived").order_by("name__natural", "name")
    page = page_of(request, libraries.annotate(type_count=Count("types", filter=Q(types__removed=False))))
    routes = dict(Route.objects.filter(library__in=list(page)).order_by().values_list("library").annotate(Count("id")))
    context = {
        "page": page,
        "rows": [(library, routes.get(library.pk, 0)) for library in page],
        "shown": shown,
        "none_at_all": not Library.objects.exists(),
    }
    return render(request, "libraries/list.html", context)


@require_safe
def library_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    library, search = get_object_or_404(Library, pk=pk), search_text(request)
    types = library.types.filter(removed=False)
    for word in search.split()[:10]:
        types = types.filter(Q(*((f"{key}__folded__contains", word) for key in TYPE_TEXTS), _connector=Q.OR))
    page = page_of(request, types)
    behind = list(out_of_date_parts(library).order_by("code__natural", "code")[: MOST_PARTS_SHOWN + 1])
    context = {
        "library": library,
        "search": search,
        "page": page,
        "types": [(row, cutting.suggested_stroke(row.as_data())) for row in page],
        "without_loads": library.types.filter(removed=False).exclude(supplies__has_keys=["power", "thrust"]).count(),
        "routes": library.routes.prefetch_related("steps__type"),
        "out_of_date": behind[:MOST_PARTS_SHOWN],
        "more_out_of_date": len(behind) > MOST_PARTS_SHOWN,
    }
    return render(request, "libraries/detail.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def library_edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    library = None if pk is None else get_object_or_404(Library, pk=pk)
    if request.method == "POST":
        return _answer(request, library)
    if library:
        refuse_if_archived(library)
    context = {"library": library, "editor": editor_data(request, grid.LAYOUT, _stored(library))}
    return render(request, "libraries/edit.html", context)


@require_POST
def library_archive(request: SignedInRequest, pk: int) -> HttpResponse:
    return archive(request, get_object_or_404(Library, pk=pk))


@require_POST
def library_starter(request: SignedInRequest) -> HttpResponse:
    return redirect(add_starter_library(request.user))


def _answer(request: SignedInRequest, library: Library | None) -> HttpResponse:
    posted = posted_to(request)
    reading = Reading(grid.LAYOUT, posted.draft, posted.original)
    content = grid.read_content(reading)

    def save() -> Library:
        if library is None:
            saved = create_library(request.user, content)
        else:
            saved = revise_library(request.user, library, content, base=posted.base)
            messages.success(request, "Saved. No part has changed.")
        for warning in look_alike_types(data["code"] for data in content["types"]):
            messages.warning(request, warning)
        return saved

    return answer(
        posted, reading, check=lambda: clean_library(content, library), save=save, stored=lambda: _stored(library)
    )


def _stored(library: Library | None) -> Stored:
    if library is None:
        return Stored()
    draft = grid.draft_of(content_of_library(library))
    return Stored(draft, library.edition, library.edition, RowKeys(**library.row_keys))
