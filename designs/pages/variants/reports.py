"""A variant on paper: the full report, its workbook, and the customer's copy."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from designs.accounts.roles import require_role
from designs.common.downloads import XLSX, download
from designs.common.errors import Invalid, Stale
from designs.models import Quotation, Role
from designs.pages.common.helpers import SignedInRequest, add_faults, offer_overwrite
from designs.pages.variants.views import file_name, find_variant, variant_context
from designs.reports import variant_tables as tables
from designs.reports.variant_workbook import variant_workbook
from designs.reports.volumes import NOTHING, report_volumes, rows_of
from designs.reviews.history import signatures
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.sheets import process_sheet, process_sheets
from designs.variants.analysis.tooling import changeovers
from designs.variants.drawing.plan import plan_of
from designs.variants.module_sheets import rigid_head_table, tool_table
from designs.variants.quotations import TERMS, quote
from solver.formats.workbook.numbers import read_number
from solver.formats.workbook.units import Unreadable


class PriceField(forms.DecimalField):
    def to_python(self, value: Any) -> Any:
        """With either decimal mark. "250.000" could mean two things, and is refused."""
        try:
            return super().to_python(read_number(value, decimal="unknown") if str(value or "").strip() else None)
        except Unreadable as error:
            raise forms.ValidationError(str(error)) from error


class QuotationForm(forms.ModelForm):
    base = forms.IntegerField(required=False, widget=forms.HiddenInput)
    price = PriceField(
        min_value=Decimal("0.01"),
        max_digits=15,
        decimal_places=2,
        widget=forms.TextInput(attrs={"inputmode": "decimal"}),
        help_text="The whole amount for the machine, such as 480 000. No other price appears in the copy.",
    )

    class Meta:
        model = Quotation
        fields = TERMS
        labels = {"assumptions": "Further assumptions", "exclusions": "Exclusions"}
        help_texts = {"assumptions": "One on each line.", "exclusions": "What the price leaves out, one on each line."}
        widgets = {name: forms.Textarea(attrs={"rows": 3}) for name in ("assumptions", "exclusions")}


@require_safe
def variant_report(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = find_variant(pk)
    analysis, version = Analysis.of(variant), variant.version
    volumes = report_volumes(analysis.problem)
    page = Paginator(volumes, 1).get_page(request.GET.get("page"))
    [volume] = page.object_list
    problem, batches, summary = analysis.problem, analysis.batches[volume.batches], volume.has_summary
    has_tools = volume.tools != NOTHING
    context = {
        "page": page,
        "volume": volume,
        "volumes": volumes,
        "plan": plan_of(analysis) if summary else None,
        "batches": batches,
        "sheets": [process_sheet(analysis, part) for part in problem.parts[volume.parts]],
        "changeovers": changeovers(analysis, volume.batches),
        "output": tables.output_table(version, analysis, volume.batches) if summary or batches else None,
        "working": [tables.turns_table(analysis, volume.batches), rigid_head_table(analysis, volume.batches)],
        "tools": rows_of(tool_table(analysis), volume.tools) if has_tools else None,
        "settings": [tables.machine_table(version), tables.working_time_table(version)] if summary else [],
        "inputs": [
            tables.parts_table(version, analysis) if summary else None,
            rows_of(tables.loads_table(problem), volume.tools) if has_tools else None,
            rows_of(tables.rules_table(version, problem), volume.rules) if volume.rules != NOTHING else None,
            tables.method_table() if summary else None,
        ],
        "signed": signatures(variant),
        "now": timezone.now(),
    }
    return render(request, "variants/report.html", variant_context(variant, analysis) | context)


@require_safe
def variant_report_workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = find_variant(pk)
    return download(variant_workbook(variant), file_name(variant), ".xlsx", XLSX)


@require_http_methods(["GET", "HEAD", "POST"])
def variant_customer_copy(request: SignedInRequest, pk: int) -> HttpResponse:
    """The page may be saved and sent whole, so nothing on it, not even the variant's label, tells a cost."""
    variant, status = find_variant(pk), 200
    version, standing = variant.version, variant.quotations.select_related("author").first()
    initial = {key: getattr(standing, key) for key in TERMS} if standing else {"currency": version.currency}
    initial["base"] = str(standing.pk) if standing else ""
    form = QuotationForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_bound:
        require_role(request.user, Role.DESIGNER)
    if form.is_valid():
        try:
            quote(request.user, variant, **form.cleaned_data)
            return redirect(request.path)
        except Invalid as error:
            add_faults(form, error)
        except Stale as error:
            status = error.status
            offer_overwrite(form, str(error))
    analysis = Analysis.of(variant)
    context = {
        "variant": variant,
        "version": version,
        "analysis": analysis,
        "form": form,
        "quotation": standing,
        "plan": plan_of(analysis, for_customer=True),
        "output": tables.output_table(version, analysis),
        "working_time": tables.working_time_table(version),
        "parts": tables.parts_table(version, analysis),
        "sheets": process_sheets(analysis),
        "now": timezone.now(),
    }
    return render(request, "variants/customer.html", context, status=status)
