from django import forms


class CopyForm(forms.Form):
    code = forms.CharField(label="Code of the copy", widget=forms.TextInput(attrs={"autofocus": True}))
    name = forms.CharField(required=False)
