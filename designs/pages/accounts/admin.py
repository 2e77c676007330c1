"""The admins' pages: users, the review policy and the outbox."""

import json

from django.contrib import messages
from django.db.models import Q
from django.db.models.functions import Lower
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from designs.accounts import passwords, users
from designs.accounts.roles import require_role
from designs.common.errors import Conflict, Fault, Invalid, Stale
from designs.mail.outbox import mail_is_set_up
from designs.models import Mail, ReviewPolicy, Role, User
from designs.pages.accounts.forms import NewUserForm, PolicyForm, UserForm
from designs.pages.common.helpers import (
    SignedInRequest,
    add_faults,
    offer_overwrite,
    page_of,
    posted_update_time,
    search_text,
)
from designs.pages.common.paging import newest_first
from designs.reviews import policy as reviews_policy
from designs.reviews.history import approvers


@require_safe
def admin_home(request: SignedInRequest) -> HttpResponse:
    require_role(request.user, Role.ADMIN)
    return redirect("user-list")


@require_safe
def user_list(request: SignedInRequest) -> HttpResponse:
    require_role(request.user, Role.ADMIN)
    search = search_text(request)
    fields = ("username", "first_name", "last_name", "email")
    matches = Q(*((f"{field}__folded__contains", search) for field in fields), _connector=Q.OR)
    rows = User.objects.filter(matches).order_by("-is_active", Lower("username"))
    return render(request, "admin/users.html", {"page": page_of(request, rows), "search": search})


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def user_new(request: SignedInRequest) -> HttpResponse:
    require_role(request.user, Role.ADMIN)
    form = NewUserForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            created = users.add_user(request.user, **form.cleaned_data)
        except Invalid as error:
            add_faults(form, error)
        else:
            messages.success(request, f"{created} is added.")
            return _password_link(request, created, by_mail=passwords.can_be_mailed(created))
    return render(request, "admin/user_new.html", {"form": form})


@require_http_methods(["GET", "HEAD", "POST"])
def user_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.ADMIN)
    subject, status = get_object_or_404(User, pk=pk), 200
    initial = model_to_dict(subject, ["first_name", "last_name", "email", "roles"])
    initial["base"] = subject.updated_at.isoformat()
    form = UserForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            saved = users.update_user(request.user, subject, **form.cleaned_data)
            messages.success(request, f"{saved} is saved.")
            return redirect("home" if saved == request.user and not saved.is_admin else "user-list")
        except Invalid as error:
            add_faults(form, error)
        except Stale as error:
            status, roles = error.status, ", ".join(subject.roles) or Role.VIEWER
            offer_overwrite(form, f"{error} They now have: {roles}; {subject.email or 'no email address'}.")
        except Conflict as error:
            status = error.status
            form.add_error(None, str(error))
    context = {"form": form, "subject": subject, "can_be_mailed": passwords.can_be_mailed(subject)}
    return render(request, "admin/user.html", context, status=status)


@require_POST
def user_set_active(request: SignedInRequest, pk: int, active: bool) -> HttpResponse:
    require_role(request.user, Role.ADMIN)
    if pk == request.user.pk and not active and "own_account" not in request.POST:
        raise Invalid([Fault("", "This is your own account. Tick the box to confirm that you mean it.")])
    subject = users.set_active(request.user, get_object_or_404(User, pk=pk), active, base=posted_update_time(request))
    messages.success(request, f"{subject} is {'active again' if active else 'deactivated'}.")
    return redirect("sign-in" if subject == request.user and not active else "user-list")


@never_cache
@require_POST
def user_password_link(request: SignedInRequest, pk: int) -> HttpResponse:
    return _password_link(request, get_object_or_404(User, pk=pk), by_mail="by_mail" in request.POST)


def _password_link(request: SignedInRequest, subject: User, *, by_mail: bool) -> HttpResponse:
    link = passwords.issue_link(request.user, subject, by_mail=by_mail)
    if by_mail:
        messages.success(request, f"A link to set the password is on its way to {subject.email}.")
        return redirect("user-list")
    context = {"subject": subject, "link": link, "days": passwords.link_days()}
    return render(request, "admin/password_link.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def review_policy(request: SignedInRequest) -> HttpResponse:
    require_role(request.user, Role.ADMIN)
    policy = ReviewPolicy.in_force()
    initial, status = reviews_policy.settings_of(policy), 200
    form = PolicyForm(
        request.POST if request.method == "POST" else None, initial=initial | {"base": json.dumps(initial)}
    )
    if form.is_valid():
        try:
            reviews_policy.set_policy(request.user, **form.cleaned_data)
            messages.success(request, "The review policy is saved.")
            return redirect("review-policy")
        except Stale as error:
            status = error.status
            offer_overwrite(form, str(error))
    context = {"form": form, "policy": policy, "approvers": approvers()}
    return render(request, "admin/review_policy.html", context, status=status)


@require_safe
def mail_list(request: SignedInRequest) -> HttpResponse:
    require_role(request.user, Role.ADMIN)
    context = {"stretch": newest_first(request, Mail.objects.defer("body")), "mail_is_set_up": mail_is_set_up()}
    return render(request, "admin/mail.html", context)
