from django import forms

from designs.models import WebhookEvent
from designs.models.base import NAME_LENGTH
from designs.models.webhooks import URL_LENGTH


class WebhookForm(forms.Form):
    name = forms.CharField(max_length=NAME_LENGTH)
    url = forms.CharField(label="Address", max_length=URL_LENGTH, help_text="Such as https://erp.example.com/rtm.")
    events = forms.MultipleChoiceField(
        label="Send when", choices=WebhookEvent.choices, widget=forms.CheckboxSelectMultiple
    )
    allow_private = forms.BooleanField(
        required=False,
        label="Allow this host to have a private address",
        help_text="For a receiver in your own network. Otherwise only public addresses are called.",
    )
    active = forms.BooleanField(required=False, initial=True, help_text="A paused webhook is told of nothing new.")


class WebhookChangeForm(WebhookForm):
    base = forms.IntegerField(widget=forms.HiddenInput)
