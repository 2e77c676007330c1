"""A user's API tokens."""

from datetime import timedelta

from django.contrib import messages
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from designs.accounts.roles import issue_token
from designs.accounts.tokens import revoke_token
from designs.common.errors import Invalid
from designs.pages.accounts.token_forms import TokenForm
from designs.pages.common.helpers import SignedInRequest, add_faults, page_of
from designs.reports.tables import REPORTS


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def token_list(request: SignedInRequest) -> HttpResponse:
    form, secret = TokenForm(request.POST if request.method == "POST" else None), ""
    if form.is_valid():
        name, days, read_only = (form.cleaned_data[key] for key in ("name", "days", "read_only"))
        expires_at = timezone.now() + timedelta(days=days) if days else None
        try:
            # No redirect follows, since that would have to store the secret on the way.
            _, secret = issue_token(request.user, request.user, name, read_only=read_only, expires_at=expires_at)
            form = TokenForm()
        except Invalid as error:
            add_faults(form, error)
    tokens = request.user.tokens.order_by(F("revoked_at").desc(nulls_first=True), "-id")
    reports = [(report, f"api:report-{report.name}") for report in REPORTS]
    context = {"form": form, "secret": secret, "page": page_of(request, tokens), "reports": reports}
    return render(request, "api/tokens.html", context)


@require_POST
def token_revoke(request: SignedInRequest, pk: int) -> HttpResponse:
    token = revoke_token(request.user, get_object_or_404(request.user.tokens, pk=pk))
    messages.success(request, f"The token “{token}” is revoked.")
    return redirect("token-list")
