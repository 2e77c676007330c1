from typing import Any

from django import template

from designs.pages.common.figure import Figure

register = template.Library()


@register.inclusion_tag("components/chart.html")
def chart(figure: Figure, element_id: str, description: str) -> dict[str, Any]:
    """`description` says what the chart shows, for those who cannot see it. htmx may swap the chart in and out."""
    return {"figure": figure, "id": element_id, "data_id": f"{element_id}-figure", "description": description}
