from django.urls import path

from designs.pages.audit import views as audit

urlpatterns = [
    path("audit/", audit.audit_list, name="audit-list"),
]
