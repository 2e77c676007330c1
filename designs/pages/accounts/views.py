"""A user's own account, and forgotten passwords."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import INTERNAL_RESET_SESSION_TOKEN, PasswordResetConfirmView
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST

from designs.accounts import passwords, users
from designs.common.errors import Invalid, Stale
from designs.mail.outbox import mail_is_set_up
from designs.models import User
from designs.pages.accounts.forms import ChangePasswordForm, NewPasswordForm, ProfileForm, ResetRequestForm
from designs.pages.common.helpers import SignedInRequest, add_faults, offer_overwrite


@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def account(request: SignedInRequest) -> HttpResponse:
    if request.method != "POST":
        return _account_page(request)
    form = ProfileForm(request.POST, initial=_profile(request.user))
    if form.is_valid():
        try:
            users.update_profile(request.user, **form.cleaned_data)
            messages.success(request, "Your details are saved.")
            return redirect("account")
        except Invalid as error:
            add_faults(form, error)
        except Stale as error:
            now = f"{request.user.get_full_name() or 'no name'}; {request.user.email or 'no email address'}"
            offer_overwrite(form, f"{error} Your details are now: {now}.")
    return _account_page(request, profile=form)


@sensitive_post_parameters()
@require_POST
def password_change(request: SignedInRequest) -> HttpResponse:
    form = ChangePasswordForm(request.POST)
    if form.is_valid():
        given = form.cleaned_data
        try:
            user = passwords.change_password(request.user, given["current_password"], given["new_password"])
            update_session_auth_hash(request, user)
            messages.success(request, "Your password is changed, and you are signed out everywhere else.")
            return redirect("account")
        except Invalid as error:
            add_faults(form, error)
    return _account_page(request, password=form)


def _profile(user: User) -> dict[str, Any]:
    return model_to_dict(user, ["first_name", "last_name", "email"]) | {"base": user.updated_at.isoformat()}


def _account_page(
    request: SignedInRequest, profile: ProfileForm | None = None, password: ChangePasswordForm | None = None
) -> HttpResponse:
    profile = profile or ProfileForm(initial=_profile(request.user))
    if not request.user.has_usable_password():
        del profile.fields["password"]
    context = {"profile": profile, "password": password or ChangePasswordForm(), "mail_is_set_up": mail_is_set_up()}
    return render(request, "accounts/account.html", context)


@login_not_required
@require_http_methods(["GET", "HEAD", "POST"])
def password_forgotten(request: HttpRequest) -> HttpResponse:
    form = ResetRequestForm(request.POST if request.method == "POST" else None)
    if mail_is_set_up() and form.is_valid():
        passwords.request_reset(form.cleaned_data["name"])
        messages.info(
            request,
            "If that account has an email address, a link is on its way. If none comes, ask an admin.",
        )
        return redirect("sign-in")
    return render(request, "accounts/password_forgotten.html", {"form": form, "mail_is_set_up": mail_is_set_up()})


class SetPasswordView(PasswordResetConfirmView):
    """Django's view moves the token from the address into the session before it shows the form."""

    template_name = "accounts/password_set.html"
    token_generator = passwords.link_tokens
    user: User

    def get_user(self, uidb64: str) -> User | None:
        user = super().get_user(uidb64)
        return user if isinstance(user, User) and user.is_active else None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(account=self.user, **kwargs)

    def get_form(self, form_class: Any = None) -> Any:
        return NewPasswordForm(self.request.POST if self.request.method == "POST" else None)

    def form_valid(self, form: Any) -> HttpResponse:
        token = self.request.session[INTERNAL_RESET_SESSION_TOKEN]
        try:
            passwords.reset_password(self.user, token, form.cleaned_data["new_password"])
        except Invalid as error:
            add_faults(form, error)
            return self.form_invalid(form)
        del self.request.session[INTERNAL_RESET_SESSION_TOKEN]
        messages.success(self.request, f"The password is set. Sign in with it as {self.user}.")
        return redirect("sign-in")
