"""A variant's page."""

from collections import defaultdict
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from designs.models import Variant
from designs.views.helpers import SignedInRequest, json_download


@require_safe
def variant_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = get_object_or_404(Variant.objects.select_related("version__design"), pk=pk)
    problem, solution = variant.version.problem, variant.as_solution().to_json()
    context = {
        "variant": variant,
        "version": variant.version,
        "orientations": [(part["id"], solution["orientations"][part["id"]]) for part in problem["parts"]],
        "positions": _operations_by_position(problem, solution["assignments"]),
    }
    return render(request, "variants/detail.html", context)


@require_safe
def variant_solution(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = get_object_or_404(Variant.objects.select_related("design"), pk=pk)
    return json_download(
        variant.as_solution().to_json(), f"{variant.design} variant {variant.number}", ".solution.json"
    )


def _operations_by_position(problem: dict[str, Any], assignments: list[dict[str, Any]]) -> list[tuple[int, dict]]:
    """For each position in use, the (part, operation) pairs under the title of each of its modules."""
    places = {item["operation"]: (item["position"], item["direction"], item["module"]) for item in assignments}
    modules = defaultdict(list)
    for part in problem["parts"]:
        for operation in part["operations"]:
            modules[places[operation["id"]]].append((part["id"], operation))
    positions: dict[int, dict] = defaultdict(dict)
    for position, direction, module in sorted(modules):
        unit = f"turret, module {module}" if (position, direction, 2) in modules else "spindle head"
        positions[position][f"{direction.capitalize()} {unit}"] = modules[position, direction, module]
    return list(positions.items())
