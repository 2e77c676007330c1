"""The small forms around a design. The editor's is in `draft`."""

from django import forms

from designs.models.base import NAME_LENGTH


class DesignNameForm(forms.Form):
    name = forms.CharField(max_length=NAME_LENGTH)
    description = forms.CharField(required=False, widget=forms.Textarea({"rows": 3}))


class RenameForm(DesignNameForm):
    base = forms.DateTimeField(required=False, widget=forms.HiddenInput)
