"""Showing what bringing parts up to date would change, and doing it."""

import re
from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from designs.accounts.roles import require_role
from designs.catalogue.parts.updates import out_of_date_parts, plan_update, update_part
from designs.common.errors import Conflict, Invalid
from designs.models import Library, Part, Role
from designs.pages.common.helpers import SignedInRequest

PARTS_AT_A_TIME = 20
# A plan that the user saw: the part, its revision, and the fingerprint of the outcome.
PLAN = re.compile(r"(\d{1,18}) (\d{1,9}) (\w+)")


@require_http_methods(["GET", "HEAD", "POST"])
def part_update(request: SignedInRequest, pk: int) -> HttpResponse:
    part = get_object_or_404(Part, pk=pk)
    if request.method == "POST":
        return redirect(part if _apply_plans(request) else request.path)
    return _preview(request, list(out_of_date_parts().filter(pk=pk)), part)


@require_http_methods(["GET", "HEAD", "POST"])
def all_updates(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    """Of the parts that follow the library `pk`, or any."""
    library = None if pk is None else get_object_or_404(Library, pk=pk)
    if request.method == "POST":
        _apply_plans(request)
        return redirect(request.path)
    return _preview(request, list(out_of_date_parts(library).order_by("code__natural", "code")[: PARTS_AT_A_TIME + 1]))


def _preview(request: SignedInRequest, parts: Sequence[Part], only: Part | None = None) -> HttpResponse:
    plans = [(part, plan_update(part)) for part in parts[:PARTS_AT_A_TIME]]
    return render(request, "parts/update.html", {"part": only, "plans": plans, "more": len(parts) > len(plans)})


def _apply_plans(request: SignedInRequest) -> bool:
    """Whether none was refused."""
    require_role(request.user, Role.DESIGNER)
    chosen = [found.groups() for text in request.POST.getlist("plan") if (found := PLAN.fullmatch(text))]
    updated = []
    for pk, base, fingerprint in chosen:
        part = get_object_or_404(Part, pk=pk)
        try:
            updated.append(str(update_part(request.user, part, base=int(base), fingerprint=fingerprint)))
        except (Conflict, Invalid) as error:
            messages.warning(request, f"{part} was left as it is. {error}")
    if updated:
        messages.success(request, f"Now up to date: {'; '.join(updated)}.")
    return len(updated) == len(chosen)
