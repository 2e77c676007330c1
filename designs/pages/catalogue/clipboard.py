"""The server's half of pasting into a grid; designs/static/designs/grids/clipboard.js is the other."""

from dataclasses import asdict

from django.http import HttpResponse, JsonResponse
from django.views.decorators.http import require_POST
from pydantic import BaseModel, NonNegativeInt, ValidationError

from designs.accounts.roles import require_role
from designs.common.errors import Invalid
from designs.models import Role
from designs.pages.catalogue.grids import libraries, parts
from designs.pages.catalogue.grids.layout import GridDraft
from designs.pages.catalogue.grids.pasting import paste
from designs.pages.common.helpers import SignedInRequest
from solver import InvalidInput

_TABLES = {table.name: (layout, table) for layout in (parts.LAYOUT, libraries.LAYOUT) for table in layout.tables}
_FAULTS_SHOWN = 3


class _Posted(BaseModel):
    draft: GridDraft
    table: str
    text: str
    row: NonNegativeInt
    column: NonNegativeInt


@require_POST
def grid_paste(request: SignedInRequest) -> HttpResponse:
    """The cells that the text changes in the posted draft. Nothing is saved."""
    require_role(request.user, Role.DESIGNER)
    try:
        posted = _Posted.model_validate_json(request.POST.get("editor", ""))
        layout, table = _TABLES[posted.table]
    except (ValidationError, KeyError) as error:
        raise Invalid.at("editor", "The editor's data could not be read. Load the page again.") from error
    column = min(posted.column, len(table.columns) - 1)
    try:
        return JsonResponse(asdict(paste(layout, table, posted.draft, posted.text, posted.row, column)))
    except InvalidInput as error:
        shown = [f"{str(fault)[:1].upper()}{str(fault)[1:]}." for fault in error.faults[:_FAULTS_SHOWN]]
        more = len(error.faults) - len(shown)
        return JsonResponse({"refused": " ".join(shown + [f"And {more} more."] * bool(more))})
