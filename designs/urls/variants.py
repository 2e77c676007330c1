from django.urls import path

from designs.views import variants

urlpatterns = [
    path("variants/<int:pk>/", variants.variant_detail, name="variant-detail"),
    path("variants/<int:pk>/solution/", variants.variant_solution, name="variant-solution"),
]
