"""From a variant to the version or the fork in which it is the machine as built."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from designs.accounts.roles import require_role
from designs.common.errors import Invalid, Stale
from designs.models import Role, Variant, Version
from designs.models.base import NAME_LENGTH
from designs.pages.common.helpers import SignedInRequest, add_faults, offer_overwrite
from designs.pages.variants.views import find_variant
from designs.pages.versions.editor import posted_base
from designs.reviews.history import approved_reviews
from designs.versions.retrofits import as_built_draft, fork_as_built, free_all_parts, use_as_built


class AsBuiltForm(forms.Form):
    base = forms.IntegerField(widget=forms.HiddenInput)
    save_as = forms.ChoiceField(widget=forms.RadioSelect)
    name = forms.CharField(label="Name of the fork", max_length=NAME_LENGTH)
    free_parts = forms.BooleanField(
        label="Free the present parts",
        required=False,
        help_text="Otherwise they keep their orientation and places. You can also free single parts in the editor.",
    )

    def __init__(self, data: Any, variant: Variant) -> None:
        design = variant.design
        ways = [("fork", "A fork: a new design, with approvals of its own")]
        if not design.is_archived:
            ways.insert(0, ("version", "The next version of this design"))
        name = f"{design.name} (retrofit)"[-NAME_LENGTH:]
        super().__init__(data, initial={"base": design.latest_version_id, "save_as": ways[0][0], "name": name})
        self.fields["save_as"].choices = ways  # type: ignore[attr-defined]


@require_http_methods(["GET", "HEAD", "POST"])
def variant_as_built(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    variant, status = find_variant(pk), 200
    form = AsBuiltForm(request.POST if request.method == "POST" else None, variant)
    if form.is_valid():
        try:
            saved = _save(request, variant, form.cleaned_data)
            messages.success(request, f"Version {saved.number} has the machine as built. Now change what it must make.")
            return redirect("design-edit", saved.design_id)
        except Invalid as error:
            add_faults(form, error)
        except Stale as error:
            status = error.status
            offer_overwrite(form, error.faults[0].message)
    approval = approved_reviews([variant.design_id]).get(variant.design_id)
    context = {"variant": variant, "form": form, "is_approved": approval and approval.variant_id == variant.pk}
    return render(request, "variants/as_built.html", context, status=status)


@require_POST
def version_free_parts(request: SignedInRequest, pk: int) -> HttpResponse:
    saved = free_all_parts(request.user, get_object_or_404(Version, pk=pk))
    messages.success(request, f"Version {saved.number} is saved with all parts free, and a run has started.")
    return redirect(saved.design)


def _save(request: SignedInRequest, variant: Variant, chosen: dict[str, Any]) -> Version:
    if chosen["save_as"] == "fork":
        draft = as_built_draft(variant, free_parts=chosen["free_parts"])
        return fork_as_built(request.user, variant, chosen["name"], draft)
    base = posted_base(request, variant.design)
    return use_as_built(request.user, variant, base=base, free_parts=chosen["free_parts"])
