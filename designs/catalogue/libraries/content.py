"""A library's content as plain data, and its faults.

Content is `{"name", "description", "illustrative", "materials", "types", "routes"}`. A material is `{"name",
"cutting_force", "exponent"}`. A type has the keys `TYPE_KEYS`, of which only `code` and the means to a feed range are
needed, and may have the `id` of the type that it renames. A route is `{"name", "steps"}`, and a step `{"type": code,
"fixed_depth", "extra_depth", "may_share_module"}`.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from designs.catalogue.libraries import cutting
from designs.common.errors import Fault, Invalid
from designs.common.validation import text_faults
from designs.models import Library
from designs.models.base import NAME_LENGTH
from designs.models.libraries import MATERIAL_FIGURES, TYPE_FIGURES, TYPE_TEXTS
from solver import limits
from solver.formats.validation.raw import is_number, suggestion
from solver.names import difference, look_alikes

LibraryContent = dict[str, Any]
# The key at fault, and what is wrong with it.
Finding = tuple[str, str]

MOST_MATERIALS = 200
MOST_TYPES = 2_000
MOST_STEPS = 5_000
STEP_DEPTHS = ("fixed_depth", "extra_depth")
# Wide enough for plastics and for hardened steel, and narrow enough to catch a figure in another unit.
_MATERIAL_RANGES = {"cutting_force": (20, 10_000), "exponent": (0, 0.6)}


def content_of_library(library: Library) -> LibraryContent:
    types = library.types.filter(removed=False)
    codes = {row.pk: row.code for row in types}
    return {
        "name": library.name,
        "description": library.description,
        "illustrative": library.illustrative,
        "materials": library.materials,
        "types": [row.as_data() for row in types],
        "routes": [
            {
                "name": route.name,
                "steps": [
                    {"type": codes[step.type_id]} | {k: getattr(step, k) for k in (*STEP_DEPTHS, "may_share_module")}
                    for step in route.steps.all()
                ],
            }
            for route in library.routes.prefetch_related("steps")
        ],
    }


def clean_library(given: Mapping[str, Any], library: Library | None = None) -> LibraryContent:
    """The content with every key. Raises `Invalid`, with paths such as `("routes", 0, "steps", 2, "type")`."""
    content = {
        "name": (given.get("name") or "").strip(),
        "description": given.get("description") or "",
        "illustrative": bool(given.get("illustrative")),
        "materials": [_clean_material(item) for item in given.get("materials", ())],
        "types": [clean_type(item) for item in given.get("types", ())],
        "routes": [
            {"name": (route.get("name") or "").strip(), "steps": [_clean_step(step) for step in route.get("steps", ())]}
            for route in given.get("routes", ())
        ],
    }
    if faults := [*_size_faults(content), *text_faults(content)] or [
        *_name_faults(content, library),
        *_material_faults(content),
        *_faults(content),
    ]:
        raise Invalid(faults)
    return content


def look_alike_types(codes: Iterable[str]) -> list[str]:
    return [
        f"The type “{code}” is not the same as “{other}”, though its code differs only {difference(code, other)}."
        for code, other in look_alikes(codes)
    ]


def clean_type(given: Mapping[str, Any]) -> dict[str, Any]:
    texts = {key: (given.get(key) or "").strip() for key in TYPE_TEXTS}
    return texts | {key: given.get(key) for key in ("id", *TYPE_FIGURES, "back_at_feed")}


def type_findings(data: Mapping[str, Any]) -> list[Finding]:
    texts = [finding for key in TYPE_TEXTS for finding in _text(data, key, needed=key == "code")]
    figures = [finding for key in TYPE_FIGURES for finding in _figure(data, key)]
    return texts + (figures or list(_cutting_data(data)) or list(_feed_range(data)))


def material_findings(material: Mapping[str, Any]) -> list[Finding]:
    findings = list(_text(material, "name", needed=True))
    for key, (least, most) in _MATERIAL_RANGES.items():
        if material[key] is None:
            findings.append((key, "is missing"))
        elif not (is_number(material[key]) and least <= material[key] <= most):
            findings.append((key, f"must be a number from {least} to {most}, not {material[key]!r}"))
    return findings


def _clean_material(given: Mapping[str, Any]) -> dict[str, Any]:
    return {"name": (given.get("name") or "").strip()} | {key: given.get(key) for key in MATERIAL_FIGURES}


def _material_faults(content: LibraryContent) -> Iterator[Fault]:
    """A type finds its material in any letter case."""
    names: set[str] = set()
    for index, material in enumerate(content["materials"]):
        repeated = _repeated({"name": material["name"].casefold()}, "name", names)
        for key, message in [*material_findings(material), *repeated]:
            place = f"material {material['name'] or index + 1!r}, {key.replace('_', ' ')}"
            yield Fault(place, message, ("materials", index, key))


def _clean_step(step: Mapping[str, Any]) -> dict[str, Any]:
    depths = {key: step.get(key) for key in STEP_DEPTHS}
    return {"type": (step.get("type") or "").strip(), **depths, "may_share_module": bool(step.get("may_share_module"))}


def _size_faults(content: LibraryContent) -> Iterator[Fault]:
    steps = sum(len(route["steps"]) for route in content["routes"])
    for key, size, most, what in (
        ("materials", len(content["materials"]), MOST_MATERIALS, "materials"),
        ("types", len(content["types"]), MOST_TYPES, "operation types"),
        ("routes", steps, MOST_STEPS, "steps"),
    ):
        if size > most:
            yield Fault(key, f"{size} is past the limit of {most} {what} in a library", (key,))


def _name_faults(content: LibraryContent, library: Library | None) -> Iterator[Fault]:
    yield from (Fault(key, message, (key,)) for key, message in _text(content, "name", needed=True))
    if (holder := Library.objects.filter(name=content["name"]).first()) and holder != library:
        whose = "an archived" if holder.is_archived else "another"
        yield Fault("name", f"“{holder}” is the name of {whose} library", ("name",))


def _faults(content: LibraryContent) -> Iterator[Fault]:
    codes: set[str] = set()
    for index, data in enumerate(content["types"]):
        for key, message in [*type_findings(data), *_repeated(data, "code", codes)]:
            yield Fault(f"type {data['code'] or index + 1!r}, {key.replace('_', ' ')}", message, ("types", index, key))
    names: set[str] = set()
    for index, route in enumerate(content["routes"]):
        place = f"route {route['name'] or index + 1!r}"
        for key, message in [*_text(route, "name", needed=True), *_repeated(route, "name", names)]:
            yield Fault(f"{place}, {key}", message, ("routes", index, key))
        if not route["steps"]:
            yield Fault(place, "needs at least one step", ("routes", index, "steps"))
        for number, step in enumerate(route["steps"]):
            for key, message in _step_findings(step, codes):
                path = ("routes", index, "steps", number, key)
                yield Fault(f"{place}, step {number + 1}, {key.replace('_', ' ')}", message, path)


def _step_findings(step: Mapping[str, Any], codes: set[str]) -> Iterator[Finding]:
    if not step["type"]:
        yield "type", "is missing"
    elif step["type"] not in codes:
        yield "type", f"unknown operation type {step['type']!r}{suggestion(step['type'], codes)}"
    for key in STEP_DEPTHS:
        yield from _figure(step, key)
    if all(step[key] is not None for key in STEP_DEPTHS):
        yield "extra_depth", "a step has a fixed depth or an extra depth, not both"


def _repeated(data: Mapping[str, Any], key: str, seen: set[str]) -> list[Finding]:
    known = data[key] in seen
    seen.add(data[key])
    return [(key, f"{data[key]!r} is there twice")] if known and data[key] else []


def _text(data: Mapping[str, Any], key: str, *, needed: bool) -> Iterator[Finding]:
    if needed and not data[key]:
        yield key, "is missing"
    elif len(data[key]) > NAME_LENGTH:
        yield key, f"is past the limit of {NAME_LENGTH} characters"


def _figure(data: Mapping[str, Any], key: str) -> Iterator[Finding]:
    value = data[key]
    if value is not None and not (is_number(value) and 0 <= value <= limits.LARGEST_NUMBER):
        yield key, f"must be a number from 0 to {limits.LARGEST_NUMBER:g}, not {value!r}"


def _cutting_data(data: Mapping[str, Any]) -> Iterator[Finding]:
    open_ends = [end for end in ("min", "max") if data[f"feed_{end}"] is None]
    needed = [f"{name}_{end}" for name in ("speed", "feed_per_rev") for end in open_ends]
    if data["feed_per_rev_max"] and data["feed_per_rev_max"] < limits.SLOWEST_FEED:
        yield "feed_per_rev_max", f"must be at least {limits.SLOWEST_FEED:g}"
    if needed and all(data[key] is None for key in needed):
        yield f"feed_{open_ends[0]}", "is missing: give the feed range, or cutting speeds and feeds per revolution"
    elif needed:
        if (data["diameter"] or 0) < limits.SLOWEST_FEED:
            yield "diameter", "is needed, above 0, to work out the feed"
        yield from ((key, "is needed to work out the feed") for key in needed if data[key] is None)
    if data["starting_hole"] is not None and data["starting_hole"] >= (data["diameter"] or 0):
        yield "starting_hole", "must be less than the diameter"
    for name in ("speed", "feed_per_rev"):
        low, high = data[f"{name}_min"], data[f"{name}_max"]
        if low is not None and high is not None and low > high:
            yield f"{name}_min", f"the range is reversed: {low:g} is above {high:g}"


def _feed_range(data: Mapping[str, Any]) -> Iterator[Finding]:
    low, high = cutting.feed_range(data)
    if not limits.SLOWEST_FEED <= high <= limits.LARGEST_NUMBER:
        yield "feed_max", f"the highest feed comes to {high:g} mm/min, at which nothing can be cut"
    elif low > high:
        yield "feed_min", f"the range is reversed: the lowest feed {low:g} is above the highest {high:g}"
