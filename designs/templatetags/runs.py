from typing import Any

from django import template

from designs.models import Version
from designs.views.run_progress import progress_context

register = template.Library()


@register.inclusion_tag("runs/panel.html", takes_context=True)
def run_panel(context: template.RequestContext, version: Version) -> dict[str, Any]:
    """The version's newest run, live. Fires `variants-changed` on the page's body when the variants change."""
    run = version.runs.first()
    return {"user": context["user"], "version": version, **(progress_context(run) if run else {})}
