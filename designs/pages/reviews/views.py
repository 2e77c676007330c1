"""The pages of reviews."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

import solver
from designs.accounts.roles import require_role
from designs.common.errors import Conflict, Invalid, ServiceError
from designs.common.ids import row_id
from designs.models import Comment, Decision, Design, Review, ReviewPolicy, ReviewState, Role, User, Variant
from designs.pages.common.helpers import SignedInRequest, search_text
from designs.pages.common.paging import newest_first
from designs.reviews import deciding, history
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.proof import Claim, claim_about
from designs.variants.drawing.plan import plan_of

REVIEWS = Review.objects.for_display().prefetch_related("decisions")


@require_safe
def review_list(request: SignedInRequest) -> HttpResponse:
    show, search = request.GET.get("show", ""), search_text(request)
    rows = REVIEWS.filter(design__name__folded__contains=search) if search else REVIEWS.all()
    if show == "waiting":
        rows = rows.filter(pk__in=history.waiting_for(request.user))
    elif show == "mine":
        rows = rows.filter(submitter=request.user)
    elif show in ReviewState.values:
        rows = rows.filter(state=show)
    design_id = row_id(request.GET.get("design", ""))
    design = None if design_id is None else get_object_or_404(Design, pk=design_id)
    tabs = [("", "All"), *ReviewState.choices, ("mine", "Submitted by me")]
    if request.user.can_approve:
        tabs.insert(1, ("waiting", "Waiting for me"))
    stretch = newest_first(request, rows.filter(design=design) if design else rows)
    context = {"stretch": stretch, "tabs": tabs, "show": show, "search": search, "design": design}
    return render(request, "reviews/list.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def review_submit(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    variant = get_object_or_404(Variant.objects.select_related("design", "version").defer("version__problem"), pk=pk)
    note, error = request.POST.get("note", ""), None
    if request.method == "POST":
        try:
            review = deciding.submit(request.user, variant, note, **_seen(request))
            messages.success(request, "The variant is submitted for review.")
            return redirect(review)
        except (Invalid, Conflict) as refusal:
            error = refusal
    standing = history.standing_reviews([pk]).get(pk)
    if standing and not note:
        return redirect(standing)  # a page that was left open
    context = {"variant": variant, "note": note, "error": error, "policy": ReviewPolicy.in_force(), **_rivals(variant)}
    context["earlier_reviews"] = history.reviews_of_machine(variant)
    context["analysis"] = Analysis.of(variant)
    return render(request, "reviews/submit.html", context, status=error.status if error else 200)


@require_safe
def review_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    return _page(request, pk)


@require_POST
def review_approve(request: SignedInRequest, pk: int) -> HttpResponse:
    return _act(request, pk, lambda *step: deciding.approve(*step, **_seen(request)), "approval")


@require_POST
def review_reject(request: SignedInRequest, pk: int) -> HttpResponse:
    return _act(request, pk, deciding.reject, "rejection")


@require_POST
def review_withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    return _act(request, pk, deciding.withdraw, "withdrawal")


@require_POST
def review_comment(request: SignedInRequest, pk: int) -> HttpResponse:
    return _act(request, pk, deciding.add_comment, "comment")


def _seen(request: SignedInRequest) -> dict[str, Any]:
    """From reviews/seen.html."""
    approved = request.GET.get("approved")
    return {
        "latest_version_seen": row_id(request.GET.get("seen", "")),
        "approved_variant_seen": None if approved is None else row_id(approved) or 0,
    }


def _act(request: SignedInRequest, pk: int, step: Callable[[User, Review, str], object], noun: str) -> HttpResponse:
    """A refusal shows the review as it now stands, with what was typed."""
    review, text = get_object_or_404(Review, pk=pk), request.POST.get("comment", "")
    try:
        step(request.user, review, text)
    except ServiceError as error:
        return _page(request, pk, error, noun)
    messages.success(request, f"Your {noun} is recorded.")
    return redirect(review)


def _page(request: SignedInRequest, pk: int, error: ServiceError | None = None, refused: str = "") -> HttpResponse:
    review, user = get_object_or_404(REVIEWS, pk=pk), request.user
    context = {
        "review": review,
        "variant": review.variant,
        "predecessor": REVIEWS.filter(superseded_by=review).first(),
        "successor": REVIEWS.filter(supersedes=review).first(),
        "earlier_reviews": history.reviews_of_machine(review.variant).filter(pk__lt=pk),
        "later_review": REVIEWS.filter(variant=review.variant_id, pk__gt=pk).first(),
        "may_comment": deciding.may_comment(user),
        "error": error,
        "refused": refused,
        "typed": request.POST.get("comment", ""),
        **_record(review),
        **(_choices(user, review) if review.is_open else {}),
        **_rivals(review.variant),
    }
    return render(request, "reviews/detail.html", context, status=error.status if error else 200)


def _record(review: Review) -> dict[str, Any]:
    """The machine, and all that was said and signed, each signature with what was claimed at its time."""
    analysis, solution = Analysis.of(review.variant), review.variant.as_solution()

    def claimed(evidence: Review | Decision) -> Claim:
        return claim_about(analysis.problem, solution.replace(status=evidence.status, lower_bound=evidence.lower_bound))

    entries: list[tuple[Decision | Comment, Claim | None]] = [(comment, None) for comment in review.comments.all()]
    entries += [(decision, claimed(decision)) for decision in review.decisions.all()]
    return {
        "analysis": analysis,
        "plan": plan_of(analysis),
        "claim": claim_about(analysis.problem, solution),
        "submitted_claim": claimed(review),
        "entries": sorted(entries, key=lambda entry: entry[0].created_at),
    }


def _choices(user: User, review: Review) -> dict[str, Any]:
    obstacle = None
    try:
        deciding.require_may_approve(user, review)
    except ServiceError as error:
        obstacle = error
    approvers = history.possible_approvers(review)
    return {
        "obstacle": obstacle,
        "involvement": review.involvement_of(user),
        "may_withdraw": deciding.may_withdraw(user, review),
        "has_signed": deciding.has_signed(user, review),
        "earlier_authors": history.earlier_authors(review),
        "approvers": approvers,
        "too_few_approvers": len(approvers) < review.approvals_needed - review.approval_count,
    }


def _rivals(variant: Variant) -> dict[str, Any]:
    """What someone should know before asking for this variant, or signing for it."""
    cheapest = Variant.objects.filter(version=variant.version_id).meeting_output().defer("layout").first()
    versions = variant.design.versions.select_related("author").defer("problem")
    return {
        "newer_version": versions.filter(number__gt=variant.version.number).order_by("number").last(),
        "cheaper": cheapest if cheapest and solver.is_cheaper(cheapest.cost, variant.cost) else None,
        "approved": history.approved_reviews([variant.design_id]).get(variant.design_id),
    }
