"""Audit events in words."""

import json
from typing import Any

from django import template
from django.urls import NoReverseMatch, reverse

from designs.models import AuditEvent
from designs.pages.audit.forms import action_in_words

register = template.Library()
register.filter("in_words", action_in_words)


@register.filter
def subject_url(event: AuditEvent) -> str:
    """Nothing, for a subject that has no page."""
    try:
        return reverse(f"{event.action.partition('.')[0]}-detail", args=[event.subject_id])
    except NoReverseMatch:
        return ""


@register.filter
def changes(event: AuditEvent) -> list[tuple[str, str, str]]:
    """Name, before and after. Before is empty where it is unknown or the same."""
    before, after = event.before or {}, event.after or {}
    rows = []
    for key in after | before:
        old, new = (_as_text(values[key]) if key in values else "" for values in (before, after))
        rows.append((action_in_words(key), "" if old == new else old, new))
    return rows


def _as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, list):
        return ", ".join(map(_as_text, value)) or "none"
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    return "none" if value in (None, "") else str(value)
