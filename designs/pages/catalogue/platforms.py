"""The pages of machine platforms."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from designs.accounts.roles import require_role
from designs.catalogue.archive import refuse_if_archived
from designs.catalogue.platforms.saving import check_platform, create_platform, revise_platform, values_of
from designs.catalogue.starters import add_starter_platform, usual_limits
from designs.models import Design, Platform, Role
from designs.pages.catalogue.editing import Stored, answer, archive, editor_data, posted_to
from designs.pages.catalogue.grids import platforms as grid
from designs.pages.catalogue.grids.layout import GridDraft
from designs.pages.catalogue.grids.reading import Reading
from designs.pages.common.helpers import SignedInRequest, page_of


@require_safe
def platform_list(request: SignedInRequest) -> HttpResponse:
    shown = request.GET.get("show", "")
    page = page_of(
        request, Platform.objects.filter(archived_at__isnull=shown != "archived").order_by("name__natural", "name")
    )
    context = {"page": page, "shown": shown, "none_at_all": not Platform.objects.exists()}
    return render(request, "platforms/list.html", context)


@require_safe
def platform_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    platform = get_object_or_404(Platform, pk=pk)
    designs = Design.objects.filter(latest_version__platform=platform, archived_at=None).order_by("name__natural", "pk")
    context = {"platform": platform, "page": page_of(request, designs)}
    return render(request, "platforms/detail.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def platform_edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    platform = None if pk is None else get_object_or_404(Platform, pk=pk)
    if request.method == "POST":
        return _answer(request, platform)
    if platform:
        refuse_if_archived(platform)
    editor = editor_data(request, grid.LAYOUT, _stored(pk))
    return render(request, "platforms/edit.html", {"platform": platform, "editor": editor})


@require_http_methods(["GET", "HEAD", "POST"])
def platform_copy(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    source = get_object_or_404(Platform, pk=pk)
    if request.method == "POST":
        return _answer(request, None)
    editor = editor_data(
        request, grid.LAYOUT, Stored(GridDraft(fields=grid.row_from(values_of(source) | {"name": f"{source} (copy)"})))
    )
    return render(request, "platforms/edit.html", {"editor": editor})


@require_POST
def platform_archive(request: SignedInRequest, pk: int) -> HttpResponse:
    return archive(request, get_object_or_404(Platform, pk=pk))


@require_POST
def platform_starter(request: SignedInRequest) -> HttpResponse:
    return redirect(add_starter_platform(request.user))


def _answer(request: SignedInRequest, platform: Platform | None) -> HttpResponse:
    posted = posted_to(request)
    reading = Reading(grid.LAYOUT, posted.draft, posted.original)
    values = grid.read_values(reading)

    def save() -> Platform:
        if platform is None:
            return create_platform(request.user, values)
        saved = revise_platform(request.user, platform, values, base=posted.base)
        messages.success(request, "Saved. Designs keep the figures that they were saved with.")
        return saved

    return answer(
        posted,
        reading,
        check=lambda: check_platform(values, platform),
        save=save,
        stored=lambda: _stored(platform.pk if platform else None),
    )


def _stored(pk: int | None) -> Stored:
    if pk is None:
        return Stored(GridDraft(fields=grid.row_from(usual_limits())))
    platform = Platform.objects.get(pk=pk)
    return Stored(GridDraft(fields=grid.row_from(values_of(platform))), platform.edition, platform.edition)
