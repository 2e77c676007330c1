from django.urls import path

from designs.pages.accounts import tokens
from designs.pages.webhooks import views as webhooks

urlpatterns = [
    path("account/tokens/", tokens.token_list, name="token-list"),
    path("account/tokens/<int:pk>/revoke/", tokens.token_revoke, name="token-revoke"),
    path("admin/webhooks/", webhooks.webhook_list, name="webhook-list"),
    path("admin/webhooks/new/", webhooks.webhook_new, name="webhook-new"),
    path("admin/webhooks/<int:pk>/", webhooks.webhook_detail, name="webhook-detail"),
    path("admin/webhooks/<int:pk>/edit/", webhooks.webhook_edit, name="webhook-edit"),
    path("admin/webhooks/<int:pk>/ping/", webhooks.webhook_ping, name="webhook-ping"),
    path("admin/webhooks/<int:pk>/new-secret/", webhooks.webhook_new_secret, name="webhook-new-secret"),
    path("admin/webhooks/<int:pk>/delete/", webhooks.webhook_delete, name="webhook-delete"),
    path("admin/webhooks/deliveries/<int:pk>/resend/", webhooks.delivery_resend, name="delivery-resend"),
]
