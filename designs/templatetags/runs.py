from typing import Any

from django import template

from designs.common.numbers import figure
from designs.models import Run, Version
from designs.pages.runs.progress import progress_context
from designs.variants.analysis.proof import rounded_down

register = template.Library()


@register.inclusion_tag("runs/panel.html", takes_context=True)
def run_panel(context: template.RequestContext, version: Version) -> dict[str, Any]:
    """The version's newest run, live. Fires `variants-changed` on the page's body when the variants change."""
    run = version.runs.first()
    return {"user": context["user"], "version": version, **(progress_context(run) if run else {})}


@register.filter
def proved_bound(run: Run) -> str:
    """Rounded down, or a bound of 13.999 would claim 14. One that meets the cost reads as the cost does."""
    return rounded_down(run.lower_bound) if run.lower_bound and run.status != "optimal" else figure(run.lower_bound)
