from django.urls import path

from designs.views import audit

urlpatterns = [
    path("audit/", audit.audit_list, name="audit-list"),
]
