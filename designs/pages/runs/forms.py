from django import forms

from designs.models import Method
from designs.pages.common.efforts import EFFORTS

METHODS = [
    (Method.AUTO, "Automatic (recommended)"),
    (Method.HEURISTIC, "Heuristic: many quick tries, no proof"),
    (Method.RECOMBINATION, "Recombination: the heuristic, then its best designs combined"),
    (Method.MIP, "MIP: the whole problem on CBC"),
    (Method.EXACT, "Exact: the proof alone"),
]


class RunForm(forms.Form):
    effort = forms.ChoiceField(
        choices=EFFORTS, widget=forms.RadioSelect, help_text="A run ends sooner once its machine is proved cheapest."
    )
    what_ifs = forms.BooleanField(
        required=False,
        label="Also look for what-ifs",
        help_text="Cheaper machines that miss the output, and by how much. They cannot be approved.",
    )
    method = forms.ChoiceField(
        choices=METHODS,
        initial=Method.AUTO,
        help_text="Automatic goes on from the best variant so far. The others start afresh.",
    )
    seed = forms.IntegerField(min_value=0, max_value=2**31 - 1, help_text="Another seed makes other random choices.")
