"""Filters that several resources share."""

from django import forms
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field


@extend_schema_field(int)
class IdFilter(filters.Filter):
    """An id that names nothing gives an empty list, and costs no look-up."""

    field_class = forms.IntegerField


class SwitchField(forms.Field):
    """Refuses what it cannot read, where Django's own field would take that for no filter at all."""

    def to_python(self, value: str | None) -> bool | None:
        if not value:
            return None
        if value.lower() not in {"true", "1", "false", "0"}:
            raise forms.ValidationError("Give true or false.")
        return value.lower() in {"true", "1"}


@extend_schema_field(bool)
class SwitchFilter(filters.Filter):
    field_class = SwitchField
