"""The admins' pages for webhooks."""

import json

from django.conf import settings
from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from designs.accounts.roles import require_role
from designs.common.errors import Invalid, Stale
from designs.models import Role, Webhook, WebhookDelivery
from designs.pages.common.helpers import SignedInRequest, add_faults, offer_overwrite, page_of, posted_update_time
from designs.pages.common.paging import newest_first
from designs.pages.webhooks.forms import WebhookChangeForm, WebhookForm
from designs.webhooks import managing
from designs.webhooks.delivery import body_of


@require_safe
def webhook_list(request: SignedInRequest) -> HttpResponse:
    require_role(request.user, Role.ADMIN)
    last = WebhookDelivery.objects.filter(webhook=OuterRef("pk")).order_by("-id")[:1]
    rows = Webhook.objects.annotate(last_state=Subquery(last.values("state"))).order_by("name__natural", "id")
    return render(request, "webhooks/list.html", {"page": page_of(request, rows), "sending": settings.RTM_WEBHOOKS})


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def webhook_new(request: SignedInRequest) -> HttpResponse:
    require_role(request.user, Role.ADMIN)
    form = WebhookForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            return _show_secret(request, managing.create_webhook(request.user, form.cleaned_data))
        except Invalid as error:
            add_faults(form, error)
    return render(request, "webhooks/edit.html", {"form": form})


@require_http_methods(["GET", "HEAD", "POST"])
def webhook_edit(request: SignedInRequest, pk: int) -> HttpResponse:
    webhook, status = _webhook(request, pk), 200
    posted = request.POST if request.method == "POST" else None
    form = WebhookChangeForm(posted, initial=managing.values_of(webhook) | {"base": webhook.edition})
    if form.is_valid():
        try:
            managing.revise_webhook(request.user, webhook, form.cleaned_data, base=form.cleaned_data["base"])
            messages.success(request, "The webhook is saved.")
            return redirect(webhook)
        except Invalid as error:
            add_faults(form, error)
        except Stale as error:
            status = error.status
            offer_overwrite(form, f"{error} Its address is now {webhook.url}.")
    return render(request, "webhooks/edit.html", {"form": form, "webhook": webhook}, status=status)


@require_safe
def webhook_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    webhook = _webhook(request, pk)
    stretch = newest_first(request, webhook.deliveries.all())
    deliveries = [(each, json.dumps(body_of(each), ensure_ascii=False, indent=2)) for each in stretch.rows]
    context = {"webhook": webhook, "stretch": stretch, "deliveries": deliveries, "sending": settings.RTM_WEBHOOKS}
    return render(request, "webhooks/detail.html", context)


@require_POST
def webhook_ping(request: SignedInRequest, pk: int) -> HttpResponse:
    delivery = managing.ping(request.user, _webhook(request, pk))
    messages.success(request, "A ping is on its way. Load this page again to see the answer.")
    return redirect(delivery.webhook)


@require_POST
def delivery_resend(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.ADMIN)
    delivery = managing.resend(request.user, get_object_or_404(WebhookDelivery, pk=pk))
    messages.success(request, f"Delivery {delivery.pk} is on its way again.")
    return redirect(delivery.webhook)


@never_cache
@require_POST
def webhook_new_secret(request: SignedInRequest, pk: int) -> HttpResponse:
    webhook = _webhook(request, pk)
    return _show_secret(request, managing.replace_secret(request.user, webhook, base=posted_update_time(request)))


@require_POST
def webhook_delete(request: SignedInRequest, pk: int) -> HttpResponse:
    webhook = _webhook(request, pk)
    managing.delete_webhook(request.user, webhook, base=posted_update_time(request))
    messages.success(request, f"The webhook “{webhook}” is deleted.")
    return redirect("webhook-list")


def _webhook(request: SignedInRequest, pk: int) -> Webhook:
    require_role(request.user, Role.ADMIN)
    return get_object_or_404(Webhook, pk=pk)


def _show_secret(request: SignedInRequest, webhook: Webhook) -> HttpResponse:
    return render(request, "webhooks/secret.html", {"webhook": webhook})
