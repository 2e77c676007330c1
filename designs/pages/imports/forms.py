"""The forms of the three imports: choosing the file, and what the preview lets the user set."""

from collections.abc import Mapping
from typing import Any

from django import forms

from designs.imports.table_reading import Reading, TableOptions
from designs.models import Library
from designs.models.base import NAME_LENGTH
from designs.pages.common.efforts import EFFORTS
from solver import limits
from solver.formats.workbook.cells.encodings import ENCODINGS

LEAVE_OUT = "-"
_COLUMN = "column:"


class UploadForm(forms.Form):
    file = forms.FileField()

    def __init__(self, *data: Any, label: str, endings: str) -> None:
        super().__init__(*data)
        self.fields["file"].label = label
        self.fields["file"].widget.attrs["accept"] = endings


class ProblemForm(forms.Form):
    name = forms.CharField(label="Name of the design", required=False, max_length=NAME_LENGTH)
    effort = forms.ChoiceField(
        choices=EFFORTS,
        required=False,
        help_text="The search ends sooner once it has proved that no cheaper machine exists.",
    )


class TableForm(forms.Form):
    """Besides its fields, takes a choice `column:<title or letter>` for each column that is mapped by hand."""

    sheet = forms.CharField(required=False, strip=False, widget=forms.Select)
    encoding = forms.ChoiceField(required=False, choices=[("", "Find out"), *ENCODINGS.items()])
    decimal = forms.ChoiceField(
        label="Decimal mark",
        required=False,
        choices=[("", "Find out, and ask if in doubt"), ("point", "Point: 1,234.5"), ("comma", "Comma: 1.234,5")],
    )

    def options(self) -> TableOptions:
        """What is not valid counts as not given, and is shown beside its field."""
        self.is_valid()
        given = {key: self.cleaned_data.get(key, "") for key in ("sheet", "encoding", "decimal", "part")}
        columns = {
            key.removeprefix(_COLUMN): "" if value == LEAVE_OUT else value
            for key, value in self.data.items()
            if key.startswith(_COLUMN) and value
        }
        return TableOptions(columns=columns, **given)

    def fit_to(self, reading: Reading | None) -> list[Mapping[str, Any]]:
        """Keep the fields that this file has a use for, and give the rows of its table of columns."""
        sheets = reading.sheets if reading else ()
        self.fields["sheet"].widget = forms.Select(choices=[("", "Find out"), *((name, name) for name in sheets)])
        if len(sheets) < 2:
            del self.fields["sheet"]
        if sheets:
            del self.fields["encoding"]
        columns = reading.columns if reading else ()
        if any(column.field == "part" for column in columns) and not self.cleaned_data.get("part"):
            self.fields.pop("part", None)
        titles = [column.title for column in columns]
        names = [
            _COLUMN + (column.title if column.title and titles.count(column.title) == 1 else column.letter)
            for column in columns
        ]
        return [
            {"column": column, "name": name, "chosen": self.data.get(name, "")}
            for column, name in zip(columns, names, strict=True)
        ]


class PartsForm(TableForm):
    part = forms.CharField(
        label="Part of all rows",
        required=False,
        max_length=limits.ID_LENGTH,
        help_text="Its code, if the table has no column for the part.",
    )


class LibraryForm(TableForm):
    field_order = ["library", "name"]

    library = forms.ModelChoiceField(
        Library.objects.filter(archived_at=None).order_by("name__natural", "name"),
        label="Into",
        required=False,
        empty_label="A new library",
    )
    name = forms.CharField(
        label="Name of a new library", required=False, max_length=NAME_LENGTH, help_text="If empty, the file's name."
    )

    def target(self) -> dict[str, Any]:
        self.is_valid()
        return {"library": self.cleaned_data.get("library"), "name": self.cleaned_data.get("name", "")}
