"""The admins' status page."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from designs.pages.common.helpers import SignedInRequest
from designs.runs.status import read_status


@require_safe
def status(request: SignedInRequest) -> HttpResponse:
    return render(request, "runs/status.html", {"status": read_status(request.user)})
