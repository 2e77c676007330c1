from django.urls import path

from designs.views import variants

urlpatterns = [
    path("variants/<int:pk>/", variants.variant_detail, name="variant-detail"),
    path("variants/<int:pk>/sheets/", variants.variant_sheets, name="variant-sheets"),
    path("variants/<int:pk>/batches/", variants.variant_changeovers, name="variant-batches"),
    path("variants/<int:pk>/drawing/", variants.variant_drawing, name="variant-drawing"),
    path("variants/<int:pk>/solution/", variants.variant_solution, name="variant-solution"),
]
