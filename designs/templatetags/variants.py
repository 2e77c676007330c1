from django import template
from django.urls import reverse
from django.utils.html import format_html

from designs.analysis import proof
from designs.drawing.svg import as_svg

register = template.Library()

register.filter("svg", as_svg)
register.filter("overrun", proof.overrun)
register.filter("percent_above", proof.percent_above)


@register.simple_tag(takes_context=True)
def variant_tab(context: template.RequestContext, label: str, route: str) -> str:
    url = reverse(route, args=[context["variant"].pk])
    if url == context.request.path:
        return format_html('<a href="{}" aria-current="page">{}</a>', url, label)
    return format_html('<a href="{}">{}</a>', url, label)
