"""The filters of the audit trail."""

from datetime import date, datetime, time
from itertools import groupby
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils import timezone

from designs.audit.reading import recorded_actions
from designs.models import AuditEvent, Design, User


def action_in_words(action: str) -> str:
    return action.replace(".", " ").replace("_", " ").capitalize()


def _day_field(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}))


class AuditFilter(forms.Form):
    actor = forms.ModelChoiceField(
        User.objects.order_by("username"), label="Who", required=False, empty_label="Anyone", to_field_name="username"
    )
    action = forms.CharField(label="What", required=False, widget=forms.Select)
    q = forms.CharField(label="Name", required=False)
    since = _day_field("From")
    until = _day_field("To")
    design = forms.ModelChoiceField(Design.objects.all(), required=False, widget=forms.HiddenInput)

    def __init__(self, query: QueryDict) -> None:
        super().__init__(query, label_suffix="")
        self.actions = recorded_actions()
        choices: list[tuple[str, Any]] = [("", "Anything")]
        for noun, actions in groupby(sorted(self.actions), lambda action: action.partition(".")[0]):
            group = [(noun, f"Any {noun} event"), *((action, action_in_words(action)) for action in actions)]
            choices.append((noun.capitalize(), group))
        self.fields["action"].widget.choices = choices

    def apply(self, events: QuerySet[AuditEvent]) -> QuerySet[AuditEvent]:
        if not self.is_valid():
            return events.none()
        given = self.cleaned_data
        # An event never changes, so its `updated_at`, which has an index, is when it happened.
        conditions = {
            "actor": given["actor"],
            "design": given["design"],
            "subject_label__folded__contains": given["q"],
            "updated_at__gte": _moment(given["since"], time.min),
            "updated_at__lte": _moment(given["until"], time.max),
        }
        if chosen := given["action"]:
            events = events.filter(action__in=[a for a in self.actions if chosen in (a, a.partition(".")[0])])
        return events.filter(**{lookup: value for lookup, value in conditions.items() if value})


def _moment(day: date | None, at: time) -> datetime | None:
    return datetime.combine(day, at, timezone.get_current_timezone()) if day else None
