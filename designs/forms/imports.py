from django import forms

from designs.models import Effort
from designs.models.base import NAME_LENGTH

EFFORTS = [
    (Effort.QUICK, "Quick: up to 15 seconds"),
    (Effort.NORMAL, "Normal: up to 2 minutes"),
    (Effort.THOROUGH, "Thorough: up to 10 minutes"),
]


class ImportForm(forms.Form):
    file = forms.FileField(label="Problem file", help_text="A JSON file in the format rtm-problem/1.")
    name = forms.CharField(
        required=False, max_length=NAME_LENGTH, help_text="Leave it empty to take the name given in the file."
    )
    effort = forms.ChoiceField(
        choices=EFFORTS,
        initial=Effort.NORMAL,
        required=False,
        help_text="The search ends sooner once it has proved that no cheaper machine exists.",
    )
