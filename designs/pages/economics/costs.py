"""A variant's investment and cost per part."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from designs.common.errors import Invalid
from designs.common.ids import row_id
from designs.economics.assumptions import basis_for
from designs.economics.costing import costed
from designs.economics.payback import paybacks_in_version
from designs.pages.common.helpers import SignedInRequest
from designs.pages.variants.views import find_variant, variant_context
from designs.variants.analysis.machine import Analysis


@require_safe
def variant_economics(request: SignedInRequest, pk: int) -> HttpResponse:
    variant, asked = find_variant(pk), request.GET.get("assumptions")
    if asked is not None and row_id(asked) is None:
        raise Invalid.at("assumptions", "must be the number of a revision")
    analysis = Analysis.of(variant)
    own = costed(variant, analysis, basis_for(variant, row_id(asked) if asked else None))
    context = {"costed": own, "rivals": paybacks_in_version(own) if own else []}
    return render(request, "economics/cost_per_part.html", variant_context(variant, analysis) | context)
