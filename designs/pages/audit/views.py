"""The audit trail's page."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from designs.audit.reading import visible_events
from designs.pages.audit.forms import AuditFilter
from designs.pages.common.helpers import SignedInRequest
from designs.pages.common.paging import newest_first


@require_safe
def audit_list(request: SignedInRequest) -> HttpResponse:
    form = AuditFilter(request.GET)
    stretch = newest_first(request, form.apply(visible_events(request.user)).prefetch_related("actor"))
    return render(request, "audit/list.html", {"form": form, "stretch": stretch})
