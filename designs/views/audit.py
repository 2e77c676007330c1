"""The audit trail's page."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from designs.forms.audit import AuditFilter
from designs.services.audit_trail import visible_events
from designs.views.helpers import SignedInRequest
from designs.views.paging import newest_first


@require_safe
def audit_list(request: SignedInRequest) -> HttpResponse:
    form = AuditFilter(request.GET)
    stretch = newest_first(request, form.apply(visible_events(request.user)).prefetch_related("actor"))
    return render(request, "audit/list.html", {"form": form, "stretch": stretch})
