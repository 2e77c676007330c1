"""What the pages of several subjects share."""

from collections.abc import Mapping, Sequence
from copy import copy
from datetime import datetime
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpRequest

from designs.common.errors import Invalid
from designs.common.validation import UNSTORABLE
from designs.models import User

PAGE_SIZE = 50
CHANGES_PER_PAGE = 200


class SignedInRequest(HttpRequest):
    """For annotations: the middleware lets nobody else reach a view."""

    user: User


def page_of(request: HttpRequest, rows: QuerySet) -> Page:
    """For components/pagination.html, as `page`."""
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))


def page_of_changes(request: HttpRequest, changes: Sequence[Any]) -> Page:
    return Paginator(changes, CHANGES_PER_PAGE).get_page(request.GET.get("page"))


def search_text(request: HttpRequest) -> str:
    return UNSTORABLE.sub("", request.GET.get("q", "")).strip()


def posted_choices(post: Mapping[str, Any]) -> dict[str, str]:
    """What was chosen in components/clashes.html."""
    return {name.removeprefix("choice-"): post[name] for name in post if name.startswith("choice-")}


def posted_update_time(request: HttpRequest) -> datetime | None:
    """From components/base_time.html: the `updated_at` of what the page showed."""
    try:
        return datetime.fromisoformat(request.POST["base"]) if "base" in request.POST else None
    except ValueError as error:
        raise Invalid.at("base", "The page did not say what it showed. Open it again.") from error


def add_faults(form: BaseForm, error: Invalid) -> None:
    """Show a service's faults beside the fields that they name, and the others above the form."""
    for fault in error.faults:
        if fault.path and fault.path[0] in form.fields:
            form.add_error(str(fault.path[0]), fault.message)
        else:
            form.add_error(None, str(fault))


def offer_overwrite(form: BaseForm, news: str) -> None:
    """After `Stale`: the entries stay, and the next save starts from the form's initial `base`, which is today's."""
    form.data = copy(form.data)
    form.data["base"] = str(form.initial["base"])  # type: ignore[index]
    form.add_error(None, news)
    form.add_error(None, "Save again to replace that with what is below.")
