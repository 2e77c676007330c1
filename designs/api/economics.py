"""Economic assumptions, the cost per part, and what more output costs: actions of designs and variants."""

import math
from typing import Annotated, Any, Literal

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from pydantic import Field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.answers import json_of, texts
from designs.api.base import Endpoint
from designs.economics.assumptions import basis_for, newest_revision, save_assumptions
from designs.economics.costing import costed
from designs.economics.more_output import NO_TIME_TO_SCALE, OutputSearch, start_search, stop_search, time_budget
from designs.economics.payback import paybacks_in_version
from designs.economics.volume_change import LEAST_RISE, MOST_RISE, USUAL_RISE, volume_change
from designs.models import Design, OutputRun, RunState, Variant
from designs.variants.analysis.machine import Analysis
from solver import Problem, Solution
from solver.appraisal.economics import Assumptions
from solver.appraisal.output_steps import PERCENTS, Step
from solver.fields import Flag, Record, Whole

LARGEST_NUMBER = 2**31 - 1


class AssumptionsChange(Record):
    base: Annotated[Whole, Field(ge=0, description="The `number` that the change started from; 0 at first.")]
    assumptions: Annotated[Assumptions | None, Field(description="Null removes them.")]


class ChosenSearch(Record):
    upgrade: Annotated[Flag, Field(description="Of this variant as built, and not of its version.")] = False


class NewOutputSearch(ChosenSearch):
    effort: Annotated[Literal["quick", "normal", "thorough"], Field(description="For each output.")] = "quick"


class AssumptionsQuery(serializers.Serializer):
    assumptions = serializers.IntegerField(
        required=False, min_value=1, max_value=LARGEST_NUMBER, help_text="The number of a revision."
    )


class RiseQuery(serializers.Serializer):
    rise = serializers.IntegerField(default=USUAL_RISE, min_value=LEAST_RISE, max_value=MOST_RISE, help_text="Percent.")


class StepQuery(serializers.Serializer):
    run = serializers.IntegerField(min_value=1, max_value=2**63 - 1, help_text="A step's `run`.")


class AssumptionsRevisionSerializer(serializers.Serializer):
    number = serializers.IntegerField(help_text="0 if the design never had any.")
    assumptions = json_of(Assumptions, source="values", allow_null=True)
    currency = serializers.CharField(allow_null=True)
    author = serializers.CharField(source="author.username", allow_null=True)
    created_at = serializers.DateTimeField(allow_null=True)


class WorkingSerializer(serializers.Serializer):
    item = serializers.CharField()
    working = serializers.CharField()
    amount = serializers.FloatField()


class PaybackSerializer(serializers.Serializer):
    variants = serializers.ListField(child=serializers.IntegerField())
    dearer = serializers.IntegerField(allow_null=True, help_text="The variant with more capital a year.")
    volume = serializers.FloatField(allow_null=True, help_text="The parts a year above which it pays, if it ever does.")
    text = serializers.CharField()


class CostingSerializer(serializers.Serializer):
    """In whole units of the currency."""

    revision = AssumptionsRevisionSerializer(source="basis.revision")
    is_retrofit = serializers.BooleanField(source="costing.is_retrofit", help_text="Then all is new spending.")
    investment = serializers.FloatField(source="costing.investment")
    fixture_count = serializers.IntegerField(source="costing.fixture_count")
    spindle_count = serializers.IntegerField(source="costing.spindle_count")
    parts_per_year = serializers.FloatField(source="costing.parts_per_year")
    hours_per_year = serializers.FloatField(source="costing.hours_per_year")
    capital_per_part = serializers.FloatField(source="costing.capital_per_part")
    running_per_part = serializers.FloatField(source="costing.running_per_part")
    cost_per_part = serializers.FloatField(source="costing.cost_per_part")
    arithmetic = WorkingSerializer(many=True, source="lines")
    batches = WorkingSerializer(many=True, source="batch_lines", help_text="Empty unless there are several.")
    notes = texts()


class VariantCostingSerializer(CostingSerializer):
    paybacks = serializers.SerializerMethodField(help_text="Against the cheapest variant, and some faster ones.")

    @extend_schema_field(PaybackSerializer(many=True))
    def get_paybacks(self, own: Any) -> Any:
        return PaybackSerializer([payback for _, payback in paybacks_in_version(own)], many=True).data


class CostComparisonSerializer(serializers.Serializer):
    """By each design's newest assumptions. Both lists have an entry for each variant, which may be null."""

    variants = serializers.ListField(child=CostingSerializer(allow_null=True), source="figured")
    paybacks = serializers.ListField(child=PaybackSerializer(allow_null=True), help_text="Against the first.")
    cautions = texts()


class OutputStepSerializer(serializers.Serializer):
    first = serializers.IntegerField(help_text="Percent of the present output.")
    last = serializers.IntegerField()
    cost = serializers.FloatField(allow_null=True, help_text="Null where no machine is known.")
    proved = serializers.BooleanField(help_text="That it is the cheapest, or that there is none.")
    lower_bound = serializers.FloatField(allow_null=True)
    total_time = serializers.FloatField(allow_null=True, help_text="For the present batches.")
    variant = serializers.IntegerField(allow_null=True, help_text="Where the machine is a variant.")
    run = serializers.IntegerField(allow_null=True, help_text="Where it is not: for `output-machine`.")


class OutputSearchSerializer(serializers.Serializer):
    state = serializers.ChoiceField(RunState.choices, allow_null=True, help_text="Null until it is asked for.")
    error = serializers.CharField()
    done = serializers.IntegerField(help_text=f"Of the {len(PERCENTS)} outputs.")
    is_retrofit = serializers.BooleanField(help_text="Then its costs are new spending.")
    answer = OutputStepSerializer(help_text="At the output asked for.")
    steps = OutputStepSerializer(many=True)


class VolumeChangeSerializer(serializers.Serializer):
    percent = serializers.IntegerField(help_text="The output asked for.")
    extra_hours = serializers.FloatField(help_text="What this variant then needs, beyond the time available.")
    extra_hours_per_year = serializers.FloatField(allow_null=True)
    extra_running_per_year = serializers.FloatField(allow_null=True, help_text="At the hourly rate.")
    upgrades = OutputSearchSerializer(help_text="Of this variant as built.")
    machines = OutputSearchSerializer(help_text="Of its version.")


class OutputMachineSerializer(serializers.Serializer):
    percent = serializers.IntegerField()
    problem = json_of(Problem, help_text="The version's, with the time and installed equipment that were searched.")
    solution = json_of(Solution)


class DesignEconomics(Endpoint):
    @extend_schema(responses=AssumptionsRevisionSerializer)
    @action(detail=True)
    def assumptions(self, request: Request, pk: str) -> Response:
        """The newest revision of the economic assumptions."""
        return _standing(self.get_object())

    @extend_schema(request=AssumptionsChange, responses=AssumptionsRevisionSerializer)
    @assumptions.mapping.put
    def save_assumptions(self, request: Request, pk: str) -> Response:
        """Save their next revision. No version, run, variant or review changes."""
        design, change = self.get_object(), self.body(AssumptionsChange)
        save_assumptions(self.user, design, change.assumptions, base=change.base)
        return _standing(design)


class VariantEconomics(Endpoint):
    @extend_schema(responses=VariantCostingSerializer)
    @action(detail=True, query=AssumptionsQuery)
    def economics(self, request: Request, pk: str) -> Response:
        """The investment and the cost per part. 404 without economic assumptions."""
        variant = self.get_object()
        own = costed(variant, Analysis.of(variant), basis_for(variant, self.asked.get("assumptions")))
        if own is None or own.obstacle:
            raise NotFound(own.obstacle if own else "This design has no economic assumptions.")
        return Response(VariantCostingSerializer(own).data)

    @extend_schema(responses=VolumeChangeSerializer)
    @action(detail=True, query=RiseQuery)
    def output(self, request: Request, pk: str) -> Response:
        """The extra hours for more output, and what is known of upgrades and other machines from half to twice it."""
        return _volume_change(self.get_object(), self.asked["rise"])

    @extend_schema(request=NewOutputSearch, responses=VolumeChangeSerializer)
    @action(detail=True, methods=["post"], url_path="search-output")
    def search_output(self, request: Request, pk: str) -> Response:
        """Search, in the background, each output that is not proved. Asking while that runs does no harm."""
        variant, chosen = self.get_object(), self.body(NewOutputSearch)
        start_search(self.user, variant, upgrade=chosen.upgrade, effort=chosen.effort)
        return _volume_change(variant, USUAL_RISE)

    @extend_schema(request=ChosenSearch, responses=VolumeChangeSerializer)
    @action(detail=True, methods=["post"], url_path="stop-output")
    def stop_output(self, request: Request, pk: str) -> Response:
        """Stop that search, and keep what it has found."""
        variant = self.get_object()
        stop_search(self.user, variant, upgrade=self.body(ChosenSearch).upgrade)
        return _volume_change(variant, USUAL_RISE)

    @extend_schema(responses=OutputMachineSerializer)
    @action(detail=True, query=StepQuery, url_path="output-machine")
    def output_machine(self, request: Request, pk: str) -> Response:
        """A step's machine, with the problem that it solves. It is no variant, and cannot be reviewed."""
        found = get_object_or_404(OutputRun.objects.with_machine(self.get_object().version_id), run=self.asked["run"])
        problem = found.run.load_problem().to_json()
        return Response({"percent": found.percent, "problem": problem, "solution": found.run.side_solution})


def _standing(design: Design) -> Response:
    return Response(AssumptionsRevisionSerializer(newest_revision(design.pk) or {"number": 0}).data)


def _volume_change(variant: Variant, rise: int) -> Response:
    if time_budget(variant.version) is None:
        raise NotFound(NO_TIME_TO_SCALE)
    change = volume_change(variant, rise)
    searches = {
        "upgrades": _search(change.upgrades, change.percent),
        "machines": _search(change.machines, change.percent),
    }
    return Response(VolumeChangeSerializer(vars(change) | searches).data)


def _search(search: OutputSearch, percent: int) -> dict[str, Any]:
    run = search.last.run if search.last else None
    return {
        "state": RunState.RUNNING if search.is_active and search.runs[1:] else run and run.state,
        "error": run.error if run else "",
        "done": search.done_count,
        "is_retrofit": search.is_retrofit,
        "answer": _step(search.known.at(percent)),
        "steps": [_step(step) for step in search.known.steps()],
    }


def _step(step: Step) -> dict[str, Any]:
    machine = step.machine
    return {
        "first": step.first,
        "last": step.last,
        "cost": machine and machine.cost,
        "proved": step.is_proved,
        "lower_bound": step.bound if step.bound < math.inf else None,
        "total_time": machine and machine.total_time,
        "variant": machine and machine.variant,
        "run": machine and machine.run,
    }
