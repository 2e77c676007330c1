"""What `parts/import/` takes and answers for a STEP model or a hole table, and what a revision keeps of it."""

from typing import Any

from rest_framework import serializers

from designs.api.answers import json_of, texts
from designs.api.bodies import named
from designs.common.errors import Fault, FaultLike, Invalid
from designs.common.validation import text_faults
from designs.imports.holes.choices import HoleChoices
from designs.imports.holes.machining import proposed_cuts
from designs.imports.holes.operations import GroupPlan
from designs.imports.holes.planning import HoleOptions
from designs.models import HoleImport, Library
from solver import InvalidInput
from solver.formats.json_text import decode_json
from solver.formats.validation.shape import validate_shape

HOLE_KEYS = ("library", "like", "choices")


def holes_field(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.DictField(), help_text="As `rtm holes` gives them.", **options)


class HoleGroupSerializer(serializers.Serializer):
    id = serializers.CharField(source="group.id")
    holes = serializers.SerializerMethodField()
    cut = serializers.CharField(source="choice.cut")
    proposals = serializers.SerializerMethodField(help_text="Threads and fits that can be given as `cut`.")
    can_turn = serializers.BooleanField(source="group.can_turn", help_text="Whether `from_far_end` can be chosen.")
    tools = serializers.SerializerMethodField()
    notes = texts(source="machining.notes")

    def get_holes(self, plan: GroupPlan) -> list[str]:
        return [hole.id for hole in plan.holes]

    def get_proposals(self, plan: GroupPlan) -> list[str]:
        return proposed_cuts(plan.group.hole)

    def get_tools(self, plan: GroupPlan) -> list[str]:
        return [cut.tool.supplies.get("tool") or cut.tool.name for cut in plan.machining.cuts]


class HoleImportSerializer(serializers.ModelSerializer):
    choices = json_of(HoleChoices)
    holes = holes_field()
    notes = texts()
    operations = serializers.DictField(
        source="codes",
        child=serializers.DictField(child=serializers.CharField()),
        help_text="The codes that the import gave, by hole and by what each operation does there.",
    )

    class Meta:
        model = HoleImport
        fields = ["revision", "name", "library", "choices", "holes", "notes", "operations", "created_at"]


def hole_options(given: dict[str, Any]) -> HoleOptions:
    if unused := [key for key in ("decimal", "columns") if given[key]]:
        raise Invalid.at(unused[0], "is only for a table of operations")
    return HoleOptions(
        library=named(Library.objects.all(), given["library"], "library") if "library" in given else None,
        choices=_choices(given.get("choices") or "{}"),
        like=given.get("like", ""),
        **{key: given[key] for key in ("part", "sheet", "encoding")},
    )


def _choices(text: str) -> HoleChoices:
    try:
        data, repeated = decode_json(text.encode())
    except InvalidInput as error:
        raise Invalid.at("choices", error.faults[0].message) from error
    if not isinstance(data, dict):
        raise Invalid.at("choices", "must be a JSON object")
    choices, faults = validate_shape(HoleChoices, data)
    found: list[FaultLike] = [*repeated, *faults, *text_faults(data)]
    if choices is None or found:
        raise Invalid(Fault(f"choices, {fault.place}", fault.message, ("choices", *fault.path)) for fault in found)
    return choices
