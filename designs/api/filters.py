"""What every list can be asked: its own filters, `search`, `updated_since` and `ordering`."""

from datetime import UTC, datetime
from typing import Any

from django import forms
from django.db.models import F, Lookup, Q, QuerySet
from django.utils import timezone
from django_filters import rest_framework as filters
from drf_spectacular.contrib.django_filters import DjangoFilterExtension
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework.request import Request

from designs.common.errors import Fault, Invalid

MOST_SEARCH_WORDS = 10
ISO_MOMENT = "A date or a moment in ISO 8601, such as 2026-03-01 or 2026-03-01T06:00:00Z."


@extend_schema_field(int)
class IdFilter(filters.Filter):
    """An id that names nothing gives an empty list, and costs no look-up."""

    field_class = forms.IntegerField


@extend_schema_field(float)
class FigureFilter(filters.Filter):
    field_class = forms.FloatField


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


class MomentField(forms.Field):
    def to_python(self, value: str | None) -> datetime | None:
        if not value:
            return None
        # A plus sign that was not escaped in the address arrives as a space.
        text = value.replace(" ", "+") if "T" in value else value
        try:
            moment = datetime.fromisoformat(text.upper())
            return (moment if moment.tzinfo else timezone.make_aware(moment)).astimezone(UTC)
        except (ValueError, OverflowError):
            raise forms.ValidationError(f"Cannot be read. {ISO_MOMENT}") from None


@extend_schema_field(OpenApiTypes.STR)
class MomentFilter(filters.Filter):
    field_class = MomentField


class ArchiveFilter(filters.FilterSet):
    archived = SwitchFilter("archived_at", "isnull", exclude=True, help_text="Without it, both kinds are listed.")


class ListFilter(filters.DjangoFilterBackend):
    """Adds the shared parameters to a view's `filterset_class`."""

    _built: dict[type, type[filters.FilterSet]] = {}

    def get_filterset_class(self, view: Any, queryset: QuerySet | None = None) -> type[filters.FilterSet]:
        if type(view) not in self._built:
            own = type(view).filterset_class or filters.FilterSet
            self._built[type(view)] = type(own.__name__, (own,), _shared_filters(view))
        return self._built[type(view)]

    def parameter_names(self, view: Any) -> list[str]:
        return list(self.get_filterset_class(view).base_filters)

    def filter_queryset(self, request: Request, queryset: QuerySet, view: Any) -> QuerySet:
        chosen = self.get_filterset_class(view)(request.query_params, queryset, request=request)
        if not chosen.is_valid():
            raise Invalid(Fault(name, text, (name,)) for name, texts in chosen.errors.items() for text in texts)
        return chosen.qs


class ListFilterSchema(DjangoFilterExtension):
    target_class = "designs.api.filters.ListFilter"
    priority = 1


def _shared_filters(view: Any) -> dict[str, filters.Filter]:
    shared = {"updated_since": MomentFilter("updated_at", "gte", help_text=ISO_MOMENT)}
    if fields := view.search_fields:
        shared["search"] = filters.CharFilter(
            method=lambda rows, _, text: search(rows, fields, text),
            help_text=f"Each word, in any case, is somewhere in: {', '.join(fields).replace('__', ' ')}.",
        )
    if view.orderings:
        choices = [sign + name for name in view.orderings for sign in ("", "-")]
        shared["ordering"] = filters.ChoiceFilter(
            choices=[(choice, choice) for choice in choices],
            method=lambda rows, _, column: rows.order_by(column),
            error_messages={"invalid_choice": f"Choose one of {', '.join(choices)}."},
        )
    return shared


def search(rows: QuerySet, fields: tuple[str, ...], text: str) -> QuerySet:
    words = text.split()
    if len(words) > MOST_SEARCH_WORDS:
        raise Invalid.at("search", f"is past the limit of {MOST_SEARCH_WORDS} words")
    return rows.filter(*(Q(*(_holds(rows, field, word) for field in fields), _connector=Q.OR) for word in words))


def _holds(rows: QuerySet, field: str, word: str) -> Q:
    relation, _, column = field.partition("__")
    if not column:
        return Q((f"{field}__folded__contains", word))
    # With the ids in hand, the database can choose between the relation's index and the list's own order.
    related: Any = rows.model._meta.get_field(relation).related_model
    matching = related.objects.filter(Q((f"{column}__folded__contains", word)))
    return Q(_AnyOf(F(relation), list(matching.values_list("pk", flat=True))))


class _AnyOf(Lookup):
    """`__in` with the ids as one parameter, since Django is slow to prepare thousands."""

    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, parameters = self.process_lhs(compiler, connection)
        return f"{column} = ANY(%s::bigint[])", [*parameters, self.rhs]
