from django.urls import path

from designs.pages.variants import comparison, modules, reports, trials
from designs.pages.variants import views as variants

urlpatterns = [
    path("variants/<int:pk>/", variants.variant_detail, name="variant-detail"),
    path("variants/<int:pk>/sheets/", variants.variant_sheets, name="variant-sheets"),
    path("variants/<int:pk>/modules/", modules.variant_modules, name="variant-modules"),
    path("variants/<int:pk>/modules/<int:number>/", modules.variant_module, name="variant-module"),
    path("variants/<int:pk>/modules/<int:number>/svg/", modules.variant_module_svg, name="variant-module-svg"),
    path("variants/<int:pk>/modules/<int:number>/dxf/", modules.variant_module_dxf, name="variant-module-dxf"),
    path("variants/<int:pk>/batches/", variants.variant_batches, name="variant-batches"),
    path("variants/<int:pk>/drawing/", variants.variant_drawing, name="variant-drawing"),
    path("variants/<int:pk>/solution/", variants.variant_solution, name="variant-solution"),
    path("variants/<int:pk>/report/", reports.variant_report, name="variant-report"),
    path("variants/<int:pk>/workbook/", reports.variant_report_workbook, name="variant-workbook"),
    path("variants/<int:pk>/customer/", reports.variant_customer_copy, name="variant-customer-copy"),
    path("versions/<int:pk>/limits/", variants.version_limits, name="version-limits"),
    path("variants/<int:pk>/try/", trials.variant_try, name="variant-try"),
    path("variants/<int:pk>/keep/", trials.variant_keep, name="variant-keep"),
    path("variants/<int:pk>/pin/", trials.variant_pin, name="variant-pin"),
    path("variants/compare/", comparison.variant_compare, name="variant-compare"),
    path("designs/<int:pk>/compare/", comparison.design_compare, name="design-compare"),
]
