"""The forms of accounts and of the admin pages. The services check the values."""

from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm

from designs.models import Role, User
from designs.models.reviews import MOST_APPROVALS

ROLE_CHOICES = [
    (Role.DESIGNER, "Designer: edits parts and designs, starts runs, submits variants"),
    (Role.APPROVER, "Approver: approves and rejects variants"),
    (Role.ADMIN, "Admin: does both, and manages users and settings"),
]


def _password_field(label: str, purpose: str, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": f"{purpose}-password"})
    return forms.CharField(label=label, strip=False, widget=widget, **options)


class SignInForm(AuthenticationForm):
    def clean_username(self) -> str:
        """Every spelling becomes one, so that the lockout counts them together, whether or not the user exists."""
        typed = self.cleaned_data["username"]
        return User.objects.filter(username__iexact=typed).values_list("username", flat=True).first() or typed.lower()


class PersonForm(forms.Form):
    first_name = forms.CharField(required=False)
    last_name = forms.CharField(required=False, help_text="The name stands beside the username in signatures.")
    email = forms.EmailField(required=False, help_text="For notices of reviews, and password links.")


class ProfileForm(PersonForm):
    password = _password_field("Password", "current", required=False, help_text="Needed to change the email address.")
    base = forms.DateTimeField(required=False, widget=forms.HiddenInput)


class RolesForm(PersonForm):
    roles = forms.MultipleChoiceField(
        choices=ROLE_CHOICES,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="With none of these, the user is a viewer, who reads everything and changes nothing.",
    )

    def clean_roles(self) -> list[str]:
        return self.cleaned_data["roles"] or [Role.VIEWER]


class NewUserForm(RolesForm):
    username = forms.CharField(label="Username", help_text="Letters, digits and @ . + - _. It cannot be changed.")
    field_order = ["username"]


class UserForm(RolesForm):
    base = forms.DateTimeField(required=False, widget=forms.HiddenInput)


class NewPasswordForm(forms.Form):
    new_password = _password_field("New password", "new", help_text="At least 8 characters, and hard to guess.")
    repeated = _password_field("New password again", "new")

    def clean_repeated(self) -> str:
        if self.cleaned_data["repeated"] != self.data.get("new_password"):
            raise forms.ValidationError("The two passwords differ.")
        return self.cleaned_data["repeated"]


class ChangePasswordForm(NewPasswordForm):
    current_password = _password_field("Current password", "current")
    field_order = ["current_password"]


class ResetRequestForm(forms.Form):
    name = forms.CharField(label="Username or email address", max_length=254)


class PolicyForm(forms.Form):
    approvals_needed = forms.IntegerField(
        min_value=1, max_value=MOST_APPROVALS, help_text="Each from a different person. One rejection ends a review."
    )
    self_approval_allowed = forms.BooleanField(
        label="Allow self-approval",
        required=False,
        help_text="Lets approvers approve a variant in which they had a hand, by saving its version, changing it or "
        "submitting it. The record marks each such approval.",
    )
    base = forms.CharField(required=False, widget=forms.HiddenInput)

    def clean_base(self) -> dict[str, Any] | None:
        return forms.JSONField(required=False).clean(self.cleaned_data["base"])
