"""Query parameters. One that would be ignored is refused, since the answer would look right and be wrong."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.http import Http404, QueryDict
from rest_framework.negotiation import DefaultContentNegotiation

from designs.common.errors import Fault, Invalid
from designs.common.validation import UNSTORABLE
from solver.formats.validation.raw import suggestion

MAY_BE_EMPTY = {"search"}
LONGEST_VALUE = 8000


def check_parameters(given: QueryDict, known: Sequence[str]) -> None:
    faults = [
        Fault(name, message, (name,)) for name, values in given.lists() for message in _findings(name, values, known)
    ]
    if faults:
        raise Invalid(faults)


def _findings(name: str, values: list[str], known: Sequence[str]) -> Iterator[str]:
    if name not in known and name != "format":
        listed = f"the parameters here are {', '.join(known)}" if known else "this route takes none"
        yield f"unknown parameter{suggestion(name, known) or f'; {listed}'}"
    elif len(values) > 1:
        yield "is given more than once"
    elif not values[0].strip() and name not in MAY_BE_EMPTY:
        yield "is empty"
    elif len(values[0]) > LONGEST_VALUE:
        yield f"is past the limit of {LONGEST_VALUE} characters"
    elif UNSTORABLE.search(values[0]):
        yield "must not contain a NUL character"


class FormatNegotiation(DefaultContentNegotiation):
    """DRF answers an unknown `format` with 404, as if the thing asked for did not exist."""

    def filter_renderers(self, renderers: Any, format: str) -> Any:
        try:
            return super().filter_renderers(renderers, format)
        except Http404:
            raise Invalid.at("format", f"must be {' or '.join(renderer.format for renderer in renderers)}") from None
