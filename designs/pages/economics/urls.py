from django.urls import path

from designs.pages.economics import assumptions, costs, more_output

urlpatterns = [
    path("designs/<int:pk>/assumptions/", assumptions.design_assumptions, name="design-assumptions"),
    path("variants/<int:pk>/cost-per-part/", costs.variant_economics, name="variant-economics"),
    path("variants/<int:pk>/output/", more_output.variant_output, name="variant-output"),
    path("variants/<int:pk>/output/search/", more_output.output_search, name="output-search"),
    path("variants/<int:pk>/output/machines/<int:number>/", more_output.output_machine, name="output-machine"),
]
