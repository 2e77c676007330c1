"""The home page."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from designs.audit.reading import recent_activity
from designs.models import ReviewState
from designs.pages.common.helpers import SignedInRequest
from designs.pages.reviews.views import REVIEWS
from designs.pages.runs.views import RUNS
from designs.reviews.history import waiting_for

ROWS = 8


@require_safe
def home(request: SignedInRequest) -> HttpResponse:
    user = request.user
    waiting = REVIEWS.filter(pk__in=waiting_for(user)).order_by("id")  # the longest wait first
    mine = REVIEWS.filter(submitter=user).exclude(state__in=[ReviewState.WITHDRAWN, ReviewState.SUPERSEDED])
    context = {
        "waiting": waiting[:ROWS],
        "waiting_count": waiting_for(user).count(),
        "submitted": mine.order_by("-id")[:ROWS],
        "approved": REVIEWS.filter(state=ReviewState.APPROVED)[:ROWS],
        "events": recent_activity(12).prefetch_related("actor"),
        **_runs(request),
    }
    return render(request, "home/home.html", context)


@require_safe
def home_runs(request: SignedInRequest) -> HttpResponse:
    """Polled while one of them is active."""
    return render(request, "home/runs.html", _runs(request))


def _runs(request: SignedInRequest) -> dict[str, object]:
    runs = list(RUNS.filter(started_by=request.user).defer("progress", "explanation")[:ROWS])
    return {"runs": runs, "any_active": any(run.is_active for run in runs)}
