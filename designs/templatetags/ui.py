"""How every page writes figures, times and navigation."""

from datetime import datetime

from django import template
from django.urls import NoReverseMatch, reverse
from django.utils import dateformat, timezone
from django.utils.html import format_html

from designs.common.numbers import figure, percent_of, seconds
from designs.models import Version
from designs.models.currency import Priced

register = template.Library()
register.filter(figure)
register.filter(percent_of)
register.filter(seconds)


@register.filter
def money(cost: float | None, priced: Priced | None) -> str:
    """With the currency and scale of a version or a platform. A retrofit's says that it is one."""
    if priced is None or cost is None:
        return figure(cost)
    is_retrofit = isinstance(priced, Version) and priced.is_retrofit
    return f"{figure(cost)} {priced.cost_unit}".strip() + " (retrofit)" * is_retrofit


@register.filter
def when(moment: datetime | None) -> str:
    if not moment:
        return "–"
    local = timezone.localtime(moment)
    # A narrow column may break the line between the date and the time, and nowhere else.
    text = ", ".join(dateformat.format(local, part).replace(" ", "\N{NO-BREAK SPACE}") for part in ("j M Y", "H:i T"))
    return format_html('<time datetime="{}">{}</time>', local.isoformat(timespec="seconds"), text)


@register.filter
def tone(message_level: str) -> str:
    return {"success": "good", "warning": "warn", "error": "bad"}.get(message_level, "info")


@register.simple_tag(takes_context=True)
def nav_link(context: template.RequestContext, label: str, route: str, *other_prefixes: str) -> str:
    """A link that is marked on every page below its address. Nothing, if there is no such route."""
    try:
        url = reverse(route)
    except NoReverseMatch:
        return ""
    # A page outside its section's address, such as an import's preview, names the route that leads back.
    path = url if context.get("back") == route else context.request.path
    if path == url or (route != "home" and path.startswith((url, *other_prefixes))):
        return format_html('<a href="{}" aria-current="true">{}</a>', url, label)
    return format_html('<a href="{}">{}</a>', url, label)


@register.filter
def shortened(text: str, length: int = 2000) -> str:
    """As `truncatechars`, which looks at every character and so is too slow for long lists."""
    return text if len(text) <= length else f"{text[: length - 1]}…"
