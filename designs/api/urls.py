from django.urls import path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from designs.api import reviews, runs, variants, versions

router = SimpleRouter()
router.register("designs", versions.DesignViewSet)
router.register("versions", versions.VersionViewSet)
router.register("runs", runs.RunViewSet)
router.register("variants", variants.VariantViewSet)
router.register("reviews", reviews.ReviewViewSet)

# Names here are "api:design-detail" and so on, apart from the pages of the same name.
app_name = "api"
urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    *router.urls,
]
