"""Picking variants on a chart, and comparing them side by side."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from designs.common.errors import Invalid
from designs.common.ids import row_id
from designs.economics.comparison import compare_costs
from designs.models import Design, Review, Variant, Version
from designs.models.reviews import STANDING_STATES
from designs.pages.common.helpers import SignedInRequest
from designs.pages.variants.tradeoff_chart import tradeoff_chart
from designs.reviews.history import standing_reviews
from designs.variants.comparison import FEWEST_VARIANTS, MOST_VARIANTS, compare_variants
from designs.variants.drawing.plan import plan_of
from designs.variants.paces import with_paces

MOST_TO_PICK_FROM = 100


@require_safe
def variant_compare(request: SignedInRequest) -> HttpResponse:
    comparison = compare_variants(request.user, _chosen_ids(request))
    variants = [compared.variant for compared in comparison.variants]
    ids = [variant.pk for variant in variants]
    reviews = standing_reviews(ids)
    columns = []
    for index, (variant, compared) in enumerate(zip(variants, comparison.variants, strict=True)):
        others = [pk for pk in ids if pk != variant.pk]
        columns.append(
            {
                "compared": compared,
                "variant": variant,
                "name": _name_among(variant, variants),
                "review": reviews.get(variant.pk),
                "plan": plan_of(compared.analysis, changed=compared.changed_positions, small=len(ids) > 2),
                "first_url": _address([variant.pk, *others]) if index else None,
                "remove_url": _address(others) if len(others) >= FEWEST_VARIANTS else None,
                "tells_inputs": all(other.version_id != variant.version_id for other in variants[:index]) and index > 0,
            }
        )
    context = {"comparison": comparison, "columns": columns, "first": columns[0], "design": variants[0].design}
    context["is_one_version"] = len({variant.version_id for variant in variants}) == 1
    context["costs_compare"] = all(each.cost_change is not None for each in comparison.variants)
    context["has_one_cost_unit"] = len({variant.version.cost_unit for variant in variants}) == 1
    context["economics"] = compare_costs(comparison.variants, [_name_among(each, variants) for each in variants])
    return render(request, "variants/compare.html", context)


@require_safe
def design_compare(request: SignedInRequest, pk: int) -> HttpResponse:
    design = get_object_or_404(Design, pk=pk)
    chosen = _chosen_ids(request)[:MOST_VARIANTS]
    variants = _to_pick_from(design, chosen)
    reviews = standing_reviews(variant.pk for variant in variants)
    latest = design.latest_version_id or 0
    needed = {latest, *(variant.version_id for variant in variants if variant.what_if)}
    available = dict(Version.objects.filter(pk__in=needed).values_list("pk", "problem__available_time"))
    context: dict[str, Any] = {
        "design": design,
        "chosen": chosen,
        "rows": [
            (each, pace, reviews.get(each.pk), available.get(each.version_id)) for each, pace in with_paces(variants)
        ],
        "chart": tradeoff_chart(variants, available[latest]),
        "has_retrofits": any(variant.version.is_retrofit for variant in variants),
        "fewest": FEWEST_VARIANTS,
        "most": MOST_VARIANTS,
        "is_cut_short": len(variants) >= MOST_TO_PICK_FROM,
    }
    return render(request, "variants/pick.html", context)


def _to_pick_from(design: Design, chosen: list[int]) -> list[Variant]:
    """The newest, and however old: the chosen, the approved and those in review."""
    newest = design.variants.prominent().values_list("pk", flat=True)[:MOST_TO_PICK_FROM]
    reviewed = Review.objects.filter(design=design, state__in=STANDING_STATES).values_list("variant_id", flat=True)
    wanted = Variant.objects.filter(pk__in=[*newest, *reviewed, *chosen]).select_related("design", "version")
    return list(wanted.defer("layout", "version__problem", "version__planning", "version__warnings"))


def _chosen_ids(request: SignedInRequest) -> list[int]:
    given = request.GET.getlist("variant")
    for text in given:
        if row_id(text) is None:
            raise Invalid.at("variant", f"{text[:40]!r} is not the id of a variant")
    return list(map(int, given))


def _address(ids: Iterable[int]) -> str:
    return f"{reverse('variant-compare')}?{urlencode({'variant': list(ids)}, doseq=True)}"


def _name_among(variant: Variant, variants: list[Variant]) -> str:
    """As short as still tells it from the others."""
    if any(other.design_id != variant.design_id for other in variants):
        name = str(variant)
    elif any(other.version_id != variant.version_id for other in variants):
        name = f"Version {variant.version.number}, variant {variant.number}"
    else:
        name = f"Variant {variant.number}"
    return f"{name} (what-if)" if variant.what_if else name
