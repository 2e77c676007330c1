"""The editor of a part, and adding operations to it from a library."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_http_methods, require_POST

from designs.accounts.roles import require_role
from designs.catalogue.archive import refuse_if_archived
from designs.catalogue.libraries import cutting
from designs.catalogue.libraries.operations import offered_types, operations_from
from designs.catalogue.parts import saving
from designs.catalogue.parts.type_uses import Link, links_of
from designs.common.errors import Invalid
from designs.models import OperationType, Part, PartRevision, Role, Route
from designs.pages.catalogue import hole_patterns
from designs.pages.catalogue.editing import Stored, answer, editor_data, posted_to
from designs.pages.catalogue.grids import parts as grid
from designs.pages.catalogue.grids.layout import Column, GridDraft, GridLayout, row_of
from designs.pages.catalogue.grids.reading import Reading
from designs.pages.catalogue.grids.row_keys import RowKeys
from designs.pages.catalogue.parts import numbered_revision, warn_of_look_alikes
from designs.pages.catalogue.precedence_chart import precedence_graph
from designs.pages.common.helpers import SignedInRequest
from solver.formats.workbook.units import LENGTH

Offered = dict[str, OperationType]

ADDITION = GridLayout(
    (
        Column("source", "Route or type"),
        Column("side", "Side"),
        Column("name", "Feature"),
        Column("depth", "Depth", quantity=LENGTH),
        *hole_patterns.COLUMNS,
    ),
    grid.LAYOUT.tables,
)


@require_http_methods(["GET", "HEAD", "POST"])
def part_edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    """`?from=N` starts from an earlier revision."""
    require_role(request.user, Role.DESIGNER)
    part = None if pk is None else get_object_or_404(Part.objects.select_related("latest_revision"), pk=pk)
    offered = offered_types(part)
    if request.method == "POST":
        return _answer(request, part, offered)
    start = None
    if part:
        refuse_if_archived(part)
        start = numbered_revision(part, request.GET["from"]) if "from" in request.GET else None
    editor = editor_data(request, grid.LAYOUT, _stored(part, offered), types=_fillings(offered))
    if part and start:
        editor["draft"] = _draft(part, start, offered).model_dump()
    context = {"part": part, "start": start, "editor": editor, "sources": _sources()}
    return render(request, "parts/edit.html", context)


@require_POST
def part_operations(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    """The rows that a route or type adds to the posted draft. Nothing is saved."""
    require_role(request.user, Role.DESIGNER)
    reading = Reading(ADDITION, posted_to(request).draft, GridDraft())
    fields = reading.fields
    source, side = _source(fields.text("source")), fields.text("side", needed=True)
    depth, (count, spots) = fields.number("depth"), hole_patterns.read_pattern(fields)
    if source is None:
        fields.fault("source", "Choose a route or a type that is still in a library.")
    elif not reading.faults:
        taken = [cells.text("id") for cells in reading.rows("operations")]
        try:
            content, types = operations_from(
                source, side=side, taken_ids=taken, name=fields.text("name"), depth=depth, count=count, spots=spots
            )
        except Invalid as error:
            reading.add_faults(error.faults)
        else:
            labels = _labels(offered_types(Part.objects.filter(pk=pk or 0).first()))
            followed = {code: grid.link_cells(labels[row.pk], Link(row, row.supplies)) for code, row in types.items()}
            return JsonResponse({"rows": grid.operation_rows(content, followed)})
    return JsonResponse(reading.as_json())


def _answer(request: SignedInRequest, part: Part | None, offered: Offered) -> HttpResponse:
    posted = posted_to(request)
    reading = Reading(grid.LAYOUT, posted.draft, posted.original)
    content, types = grid.read_content(reading), grid.read_types(reading, offered)
    code, message = reading.fields.text("code"), reading.fields.text("message")
    reading.add_faults(saving.code_faults(code, part))

    def save() -> Part:
        given: dict[str, Any] = {"message": message, "types": types, "taken": grid.read_taken(reading, types)}
        if part is None:
            return warn_of_look_alikes(request, saving.create_part(request.user, code, content, **given))
        # Someone else may have renamed the part meanwhile.
        renamed = None if code == posted.original.fields.get("code", "").strip() else code
        revision = saving.revise_part(
            request.user, part, content, base=posted.base, edition=posted.edition, code=renamed, **given
        )
        if revision.number == posted.base:
            messages.info(request, f"Saved. The content is that of revision {revision.number}, so there is no new one.")
        else:
            messages.success(request, f"Saved as revision {revision.number}.")
        return warn_of_look_alikes(request, part) if renamed else part

    return answer(
        posted,
        reading,
        check=lambda: saving.clean_content(content),
        save=save,
        stored=lambda: _stored(part, offered_types(part)),
        graph=render_to_string("parts/graph.html", {"graph": precedence_graph(content)}),
    )


def _stored(part: Part | None, offered: Offered) -> Stored:
    if part and (latest := part.latest_revision):
        return Stored(_draft(part, latest, offered), latest.number, part.edition, RowKeys(**part.row_keys))
    return Stored()


def _draft(part: Part, revision: PartRevision, offered: Offered) -> GridDraft:
    """An earlier revision may have followed a type that is no longer on offer."""
    labels, links = _labels(offered), links_of(revision)
    followed = {
        code: grid.link_cells(labels[link.type.pk], link) for code, link in links.items() if link.type.pk in labels
    }
    return grid.draft_of(part.code, saving.content_of(revision), followed)


def _labels(offered: Offered) -> dict[int, str]:
    return {row.pk: label for label, row in offered.items()}


def _fillings(offered: Offered) -> list[tuple[str, dict[str, str]]]:
    """The cells that each type fills when it is chosen in the grid."""
    return [
        (
            label,
            row_of(row.supplies | {"name": row.name, "stroke": cutting.suggested_stroke(row.as_data())})
            | grid.link_cells(label, Link(row, row.supplies)),
        )
        for label, row in offered.items()
    ]


def _sources() -> list[tuple[str, list[tuple[str, str]]]]:
    """Groups of choices. A route goes by its name, since saving a library gives it another id."""
    groups: dict[str, list[tuple[str, str]]] = {}
    in_use: dict[str, Any] = {"library__archived_at": None}
    routes = Route.objects.filter(**in_use).order_by("library__name__natural", "library", "id")
    for library_id, library, name in routes.values_list("library", "library__name", "name"):
        groups.setdefault(f"{library}: routes", []).append((f"route:{library_id}:{name}", name))
    types = OperationType.objects.filter(removed=False, **in_use).order_by("library__name__natural", "library", "place")
    for library_id, library, code in types.values_list("library", "library__name", "code"):
        groups.setdefault(f"{library}: types", []).append((f"type:{library_id}:{code}", code))
    return list(groups.items())


def _source(choice: str) -> Route | OperationType | None:
    if not any(choice == value for _, choices in _sources() for value, _ in choices):
        return None
    kind, library, name = choice.split(":", 2)
    if kind == "route":
        return Route.objects.filter(library=int(library), name=name).first()
    return OperationType.objects.filter(library=int(library), code=name).first()
