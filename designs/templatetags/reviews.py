"""Reviews as the pages of other subjects show them."""

from typing import Any

from django import template

from designs.models import Design, Review, ReviewState, Variant
from designs.models.reviews import STANDING_STATES

register = template.Library()


@register.inclusion_tag("reviews/panel.html", takes_context=True)
def review_panel(context: template.RequestContext, variant: Variant) -> dict[str, Any]:
    """One line for the actions of a variant's page: its review state, and the way to submit it."""
    review = Review.objects.filter(variant=variant).first()
    is_standing = review is not None and review.state in STANDING_STATES
    return {"user": context["user"], "variant": variant, "review": review, "is_standing": is_standing}


@register.inclusion_tag("reviews/badge.html")
def review_badge(review: Review | None) -> dict[str, Any]:
    return {"review": review}


@register.inclusion_tag("reviews/of_design.html")
def design_reviews(design: Design) -> dict[str, Any]:
    """Notices of the design's approved variant and of its open reviews."""
    standing = list(Review.objects.for_display().filter(design=design, state__in=STANDING_STATES))
    return {
        "approved": next((review for review in standing if review.state == ReviewState.APPROVED), None),
        "open_reviews": [review for review in standing if review.is_open],
    }
