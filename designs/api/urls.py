from django.urls import path
from rest_framework.routers import SimpleRouter

from designs.api import (
    accounts,
    audit,
    designs,
    documentation,
    fit_checks,
    libraries,
    parts,
    platforms,
    reports,
    reviews,
    revisions,
    runs,
    status,
    variants,
    versions,
    webhooks,
)
from designs.reports.tables import REPORTS

router = SimpleRouter()
router.register("libraries", libraries.LibraryViewSet)
router.register("parts", parts.PartViewSet)
router.register("revisions", revisions.RevisionViewSet, "revision")
router.register("platforms", platforms.PlatformViewSet)
router.register("designs", designs.DesignViewSet)
router.register("versions", versions.VersionViewSet)
router.register("runs", runs.RunViewSet)
router.register("variants", variants.VariantViewSet)
router.register("reviews", reviews.ReviewViewSet)
router.register("fit-checks", fit_checks.FitCheckViewSet, "fit-check")
router.register("audit", audit.AuditViewSet, "audit")
router.register("reports", reports.ReportIndexViewSet, "report")
router.register("webhooks", webhooks.WebhookViewSet)
router.register("deliveries", webhooks.DeliveryViewSet, "delivery")
router.register("users", accounts.UserViewSet)
router.register("tokens", accounts.TokenViewSet, "token")
router.register("mail", status.MailViewSet)

# Names here are "api:design-detail" and so on, apart from the pages of the same name.
app_name = "api"
urlpatterns = [
    *router.urls,
    *(path(f"reports/{each.name}/", reports.report_view(each), name=f"report-{each.name}") for each in REPORTS),
    path("review-policy/", reviews.PolicyViewSet.as_view({"get": "retrieve", "put": "update"}), name="review-policy"),
    path("account/", accounts.AccountViewSet.as_view({"get": "retrieve", "patch": "partial_update"}), name="account"),
    path("account/password/", accounts.AccountViewSet.as_view({"post": "password"}), name="password-change"),
    path("status/", status.StatusViewSet.as_view({"get": "retrieve"}), name="status"),
    path("schema/", documentation.SchemaView.as_view(), name="schema"),
    path("docs/", documentation.BrowserView.as_view(), name="docs"),
]
