from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html

from designs.common.numbers import THOUSANDS, figure
from designs.models import Variant
from designs.variants.analysis import proof
from designs.variants.analysis.machine import Analysis, unit_name
from designs.variants.analysis.modules import modules_of
from designs.variants.analysis.retrofit import retrofit_of
from designs.variants.drawing.svg import as_svg
from designs.variants.paces import with_paces
from designs.variants.tables import in_words
from designs.versions.limits import missing_limits
from solver.appraisal.checks import limit_name
from solver.appraisal.pace import Pace
from solver.appraisal.wording import duration
from solver.formats.workbook.sheets import Sheet

register = template.Library()

register.filter("svg", as_svg)
register.filter("overrun", proof.overrun)
register.filter("unit_name", unit_name)
register.filter("duration", duration)
register.filter("limit_name", limit_name)
register.filter("with_paces", with_paces)
register.filter("as_retrofit", retrofit_of)


@register.filter
def signed(change: float, decimals: int = 2) -> str:
    return f"{'+' if change > 0 else '−'}{figure(abs(change), decimals)}" if change else "same"


@register.filter
def more_or_less(change: float, unit: str = "") -> str:
    size = f"{figure(abs(change))} {unit}".strip()
    return f"{size} {'more' if change > 0 else 'less'}" if change else "the same"


@register.filter
def has_gaps(variants: Sequence[Variant]) -> bool:
    return max(variant.number for variant in variants) > len(variants)


@register.simple_tag(takes_context=True)
def variant_tab(context: template.RequestContext, label: str, route: str) -> str:
    url = reverse(route, args=[context["variant"].pk])
    if url == context.request.path or (route != "variant-detail" and context.request.path.startswith(url)):
        return format_html('<a href="{}" aria-current="page">{}</a>', url, label)
    return format_html('<a href="{}">{}</a>', url, label)


@register.inclusion_tag("variants/sheet_table.html")
def sheet_table(sheet: Sheet) -> dict[str, Any]:
    header, *rows = in_words(sheet)
    return {"name": sheet.name, "header": header, "rows": rows}


@register.filter
def headroom(pace: Pace | None) -> str:
    if pace is None:
        return "–"
    return f"{signed(pace.stated_headroom, 1) if pace.stated_headroom else 0}{THOUSANDS}%"


@register.filter
def modules_with_several_heads(analysis: Analysis) -> int:
    return sum(module.head_count > 1 for module in modules_of(analysis))


@register.filter
def amount_due(price: Decimal) -> str:
    """With both decimals, or none."""
    return f"{price:,.2f}".removesuffix(".00").replace(",", THOUSANDS)


@register.inclusion_tag("variants/tool_warning.html", takes_context=True)
def tool_warning(
    context: template.RequestContext, variant: Variant, analysis: Analysis, unfolded: bool = False
) -> dict[str, Any]:
    """With the offer to solve the design's latest version again."""
    if analysis.tool_warning is None:
        return {}
    latest = variant.version if variant.version.is_latest else variant.design.latest_version
    offer = {"latest": latest, "limits": missing_limits(latest or variant.version), "user": context["user"]}
    return {"warning": analysis.tool_warning, "unfolded": unfolded, **offer}
