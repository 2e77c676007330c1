"""Saving operation libraries. No saved part changes with one: `part_updates` brings parts up to date."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from designs.accounts.roles import require_role
from designs.audit import trail
from designs.catalogue.archive import refuse_if_archived
from designs.catalogue.libraries import cutting
from designs.catalogue.libraries.content import LibraryContent, clean_library, content_of_library
from designs.catalogue.locks import lock_catalogue
from designs.common.errors import Stale
from designs.models import Library, OperationType, Role, Route, RouteStep, User
from designs.models.libraries import TYPE_KEYS

HEAD = ("name", "description", "illustrative", "materials")
MOST_FORMER_SUPPLIES = 10


@transaction.atomic
def create_library(user: User, content: Mapping[str, Any]) -> Library:
    """`library_content` says what the content is."""
    require_role(user, Role.DESIGNER)
    lock_catalogue()
    cleaned = clean_library(content)
    library = Library.objects.create(created_by=user, **{key: cleaned[key] for key in HEAD})
    _write_routes(library, cleaned, _write_types(library, cleaned))
    trail.record(user, "library.created", library, after=_entries(cleaned))
    return library


@transaction.atomic
def revise_library(user: User, library: Library, changes: Mapping[str, Any], *, base: int) -> Library:
    """Replace those keys of the content that `changes` has. `base` is the edition that the user started from."""
    require_role(user, Role.DESIGNER)
    lock_catalogue()
    library.refresh_from_db()
    refuse_if_archived(library)
    if library.edition != base:
        raise Stale(f"Someone has saved the library “{library}” since you started.")
    stored = content_of_library(library)
    content = clean_library(_keeping_ways_back(stored | dict(changes), stored), library)
    before, after = _entries(stored), _entries(content)
    if list(before.items()) == list(after.items()):
        return library
    for key in HEAD:
        setattr(library, key, content[key])
    library.edition += 1
    library.save()
    _write_routes(library, content, _write_types(library, content))
    trail.record(
        user,
        "library.changed",
        library,
        before={key: value for key, value in before.items() if after.get(key) != value},
        after={key: value for key, value in after.items() if before.get(key) != value},
    )
    return library


def _keeping_ways_back(content: LibraryContent, stored: LibraryContent) -> LibraryContent:
    """A program that does not know `back_at_feed` may count a tap's way back itself, so its types keep theirs."""
    known = {data["code"]: data["back_at_feed"] for data in stored["types"]}
    return content | {"types": [{"back_at_feed": known.get(data.get("code"))} | data for data in content["types"]]}


def _write_types(library: Library, content: LibraryContent) -> dict[str, OperationType]:
    """A type stays the same one, which parts go on following, if it keeps its code, or else its id."""
    stored = {row.code: row for row in library.types.all()}
    codes = {data["code"] for data in content["types"]}
    spare = {row.pk: row for row in stored.values() if row.code not in codes}
    rows = {}
    for place, data in enumerate(content["types"]):
        row = stored.get(data["code"]) or spare.pop(data["id"], None) or OperationType(library=library)
        for key in TYPE_KEYS:
            setattr(row, key, data[key])
        supplies = cutting.supplies(data, content["materials"])
        if row.pk and row.supplies != supplies:
            row.former_supplies = [row.supplies, *row.former_supplies][:MOST_FORMER_SUPPLIES]
        row.place, row.supplies, row.removed = place, supplies, False
        rows[row.code] = row
    fields = [*TYPE_KEYS, "place", "supplies", "former_supplies", "removed"]
    OperationType.objects.bulk_create(rows.values(), update_conflicts=True, update_fields=fields, unique_fields=["pk"])
    library.types.filter(pk__in=spare).update(removed=True)
    return rows


def _write_routes(library: Library, content: LibraryContent, types: Mapping[str, OperationType]) -> None:
    library.routes.all().delete()
    routes = Route.objects.bulk_create(Route(library=library, name=route["name"]) for route in content["routes"])
    RouteStep.objects.bulk_create(
        RouteStep(route=row, **(step | {"type": types[step["type"]]}))
        for row, route in zip(routes, content["routes"], strict=True)
        for step in route["steps"]
    )


def _entries(content: LibraryContent) -> dict[str, Any]:
    """One entry for each type and route, so that the audit trail can hold just those that changed."""
    return (
        {key: content[key] for key in HEAD}
        | {
            f"type {data['code']}": {k: v for k, v in data.items() if k not in ("id", "code") and v not in (None, "")}
            for data in content["types"]
        }
        | {f"route {route['name']}": route["steps"] for route in content["routes"]}
    )
