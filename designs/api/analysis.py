"""A machine's figures, a trial of changes to it, and a comparison of several, as the API gives them."""

from typing import Any, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from designs.api.answers import ChangeSerializer, is_retrofit_field, json_of, texts
from designs.api.economics import CostComparisonSerializer
from designs.api.errors import FaultSerializer
from designs.economics.comparison import compare_costs
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.retrofit import STATE_TITLES, retrofit_of
from designs.variants.analysis.tooling import changeovers
from solver import Assignment, Pins
from solver.appraisal.bottleneck import Cause

DIRECTIONS = ["vertical", "horizontal"]


class EquipmentSerializer(serializers.Serializer):
    name = serializers.CharField()
    direction = serializers.ChoiceField(DIRECTIONS)
    positions = serializers.ListField(child=serializers.IntegerField())
    modules = serializers.IntegerField()
    cost = serializers.FloatField()


class PlaceSerializer(serializers.Serializer):
    position = serializers.IntegerField()
    direction = serializers.ChoiceField(DIRECTIONS)
    module = serializers.IntegerField()


class CutSerializer(PlaceSerializer):
    """One part's stroke in one module: a line of its process sheet."""

    part = serializers.CharField()
    operations = serializers.SerializerMethodField()
    stroke = serializers.FloatField()
    feed = serializers.FloatField()
    time = serializers.FloatField(help_text="With the advance.")

    def get_operations(self, cut: Any) -> list[str]:
        return [operation.id for operation in cut.operations]


class PositionTimeSerializer(serializers.Serializer):
    part = serializers.CharField()
    position = serializers.IntegerField()
    time = serializers.FloatField()


class PaceSerializer(serializers.Serializer):
    quantity = serializers.IntegerField(help_text="The parts made.")
    cycle_seconds = serializers.FloatField(help_text="For each part, with filling and emptying but without setup.")
    parts_per_hour = serializers.FloatField()
    takt_seconds = serializers.FloatField(help_text="The cycle time that would just meet the version's output.")
    headroom = serializers.FloatField(help_text="The percentage more that the same time would make.")


class BatchPaceSerializer(serializers.Serializer):
    batch = serializers.CharField()
    pace = PaceSerializer()
    parts = serializers.DictField(child=PaceSerializer(), help_text="How often each part comes off the machine.")


class HeadStrokeSerializer(serializers.Serializer):
    stroke = serializers.FloatField()
    feed = serializers.FloatField()
    time = serializers.FloatField(help_text="With the advance.")


class BatchTimeSerializer(serializers.Serializer):
    batch = serializers.CharField()
    turns = serializers.IntegerField()
    setup_time = serializers.FloatField()
    time = serializers.FloatField(help_text="With the setup.")
    rigid_head = HeadStrokeSerializer(allow_null=True)


class LimitSerializer(serializers.Serializer):
    position = serializers.IntegerField(help_text="0 for loading.")
    share = serializers.FloatField(help_text="The percentage of turns in which the table waits for it.")
    name = serializers.CharField()
    time = serializers.FloatField(help_text="How long it holds a turn.")
    cause = serializers.ChoiceField(get_args(Cause))
    part = serializers.CharField(allow_null=True)
    operation = serializers.CharField(allow_null=True)
    reason = serializers.CharField()


class BottleneckSerializer(LimitSerializer):
    next_limit = LimitSerializer(allow_null=True)
    relieved_time = serializers.FloatField(help_text="The total time, were the bottleneck to take none.")
    gain = serializers.CharField()


class ToolWarningSerializer(serializers.Serializer):
    headline = serializers.CharField()
    advice = serializers.CharField()
    cases = texts()


class RetoolingSerializer(serializers.Serializer):
    place = PlaceSerializer()
    remove = texts()
    fit = texts()
    keep = texts()
    exchange = serializers.ListField(
        child=serializers.IntegerField(), allow_null=True, help_text="The head that comes off, and that which goes on."
    )


class ChangeoverSerializer(serializers.Serializer):
    before = serializers.CharField(source="before.id")
    after = serializers.CharField(source="after.id")
    remove = texts(help_text="Parts whose fixtures come off.")
    fit = texts()
    modules = RetoolingSerializer(many=True)


class PieceSerializer(serializers.Serializer):
    name = serializers.CharField()
    direction = serializers.ChoiceField(DIRECTIONS)
    positions = serializers.ListField(child=serializers.IntegerField())


class PurchaseSerializer(PieceSerializer):
    cost = serializers.FloatField()


class ModuleWorkSerializer(serializers.Serializer):
    place = PlaceSerializer()
    work = serializers.ChoiceField(list(STATE_TITLES), source="state")
    fit = texts()
    remove = texts()


class RetrofitSerializer(serializers.Serializer):
    as_built = serializers.IntegerField(source="built.variant.pk", allow_null=True, help_text="The variant, if known.")
    fits = serializers.BooleanField(help_text="Whether it meets the output with nothing to buy.")
    headline = serializers.CharField()
    to_buy = PurchaseSerializer(many=True, source="equipment.to_buy")
    unused = PieceSerializer(many=True, source="equipment.unused")
    modules = ModuleWorkSerializer(many=True)
    moved = texts(allow_null=True, help_text="The built machine's operations that are in another place.")
    notes = texts()


class AnalysisSerializer(serializers.Serializer):
    cost = serializers.FloatField()
    total_time = serializers.FloatField()
    spare_time = serializers.FloatField(help_text="Negative if the output is missed.")
    faults = FaultSerializer(many=True, source="report.faults", help_text="The rules that it breaks.")
    orientations = serializers.DictField(child=serializers.CharField(), source="design.orientations")
    equipment = EquipmentSerializer(many=True, source="report.cost_items")
    cuts = CutSerializer(many=True, help_text="Under a rigid head, as in the batch in which it takes longest.")
    position_times = serializers.SerializerMethodField()
    batches = BatchTimeSerializer(many=True, source="report.batches")
    pace = PaceSerializer(allow_null=True)
    batch_paces = BatchPaceSerializer(many=True)
    checked = texts(source="coverage.checked")
    unchecked = texts(source="coverage.unchecked")
    tool_warning = ToolWarningSerializer(allow_null=True, help_text="If one part's tool would run into another part.")
    bottleneck = BottleneckSerializer(allow_null=True)
    changeovers = serializers.SerializerMethodField()
    retrofit = serializers.SerializerMethodField()

    @extend_schema_field(RetrofitSerializer(allow_null=True))
    def get_retrofit(self, analysis: Analysis) -> Any:
        retrofit = retrofit_of(analysis)
        return RetrofitSerializer(retrofit).data if retrofit else None

    @extend_schema_field(PositionTimeSerializer(many=True))
    def get_position_times(self, analysis: Analysis) -> list[dict[str, Any]]:
        times = analysis.position_times.items()
        return [{"part": part, "position": position, "time": time} for (part, position), time in times]

    @extend_schema_field(ChangeoverSerializer(many=True))
    def get_changeovers(self, analysis: Analysis) -> Any:
        return ChangeoverSerializer(changeovers(analysis), many=True).data


class TrialSerializer(serializers.Serializer):
    steps = texts(help_text="Each change in words.")
    result = AnalysisSerializer(source="after")
    assignments = serializers.SerializerMethodField()
    pins = json_of(Pins, source="pins.to_json", help_text="What would hold the changes in a new version.")

    @extend_schema_field(serializers.ListField(child=json_of(Assignment)))
    def get_assignments(self, trial: Any) -> list[dict[str, Any]]:
        return trial.after.design.to_json()["assignments"]


class ComparedSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="variant.id")
    version = serializers.IntegerField(source="variant.version_id")
    cost = serializers.FloatField(source="variant.cost")
    total_time = serializers.FloatField(source="variant.total_time")
    what_if = serializers.BooleanField(source="variant.what_if")
    pace = PaceSerializer(source="analysis.pace", allow_null=True)
    proof = serializers.CharField(source="claim", help_text="What is proved, in words.")
    is_retrofit = is_retrofit_field("variant.version.is_retrofit")
    cost_change = serializers.FloatField(allow_null=True, help_text="Null if the installed equipment differs.")
    time_change = serializers.FloatField()
    changed_positions = serializers.ListField(child=serializers.IntegerField())
    moved_count = serializers.IntegerField()
    inputs = ChangeSerializer(many=True, help_text="How its version differs from the first variant's.")


class UnitRowSerializer(serializers.Serializer):
    position = serializers.IntegerField()
    direction = serializers.ChoiceField(DIRECTIONS)
    modules = serializers.ListField(child=serializers.IntegerField(), source="values")


class OrientationRowSerializer(serializers.Serializer):
    part = serializers.CharField(source="subject")
    orientations = serializers.ListField(child=serializers.CharField(allow_null=True), source="values")


class MovedRowSerializer(serializers.Serializer):
    part = serializers.CharField()
    operation = serializers.CharField(source="subject")
    places = serializers.ListField(child=PlaceSerializer(allow_null=True), source="values")


class ComparisonSerializer(serializers.Serializer):
    """Changes are measured from the first variant. Each row has one value for each variant."""

    variants = ComparedSerializer(many=True)
    equipment = UnitRowSerializer(many=True)
    orientations = OrientationRowSerializer(many=True)
    moved = MovedRowSerializer(many=True)
    economics = serializers.SerializerMethodField(help_text="Null without economic assumptions.")

    @extend_schema_field(CostComparisonSerializer(allow_null=True))
    def get_economics(self, comparison: Any) -> Any:
        costs = compare_costs(comparison.variants, [str(each.variant) for each in comparison.variants])
        return CostComparisonSerializer(costs).data if costs else None
