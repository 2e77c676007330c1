from django import forms

from designs.models.base import NAME_LENGTH

LIFETIMES = [(30, "In 30 days"), (90, "In 90 days"), (365, "In a year"), (0, "Never")]


class TokenForm(forms.Form):
    name = forms.CharField(max_length=NAME_LENGTH, help_text="What will use it, such as “nightly export”.")
    days = forms.TypedChoiceField(label="Expires", choices=LIFETIMES, coerce=int, initial=365)
    read_only = forms.BooleanField(
        required=False, initial=True, label="Read-only", help_text="Without this, it can do all that you can."
    )
