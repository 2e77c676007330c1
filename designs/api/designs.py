"""Designs."""

from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.answers import FILE, XlsxFile, texts
from designs.api.bodies import LastUpdate, Text, Title, faults_within
from designs.api.catalogue import ENTRY_FIELDS, Archived, EntrySerializer
from designs.api.economics import DesignEconomics
from designs.api.filters import ArchiveFilter, IdFilter, SwitchFilter
from designs.api.imports import ProblemFiles
from designs.common.downloads import XLSX, download
from designs.models import Design, Review, ReviewState, VersionPart
from designs.versions.draft import Draft
from designs.versions.editing import create_from_draft
from designs.versions.saving import archive_design, rename_design
from solver.fields import Record
from solver.formats.workbook.problem_writer import template_workbook

APPROVALS = Review.objects.filter(state=ReviewState.APPROVED)


class NewDesign(Record):
    name: Title
    description: Text = ""
    message: Text = ""
    draft: Draft


class DesignChange(Record):
    base: LastUpdate
    name: Title | None = None
    description: Text | None = None


class DesignSerializer(EntrySerializer):
    approved_variant = serializers.IntegerField(allow_null=True)

    class Meta:
        model = Design
        fields = ["id", "name", "description", "latest_version", "approved_variant", *ENTRY_FIELDS]


class DesignDetailSerializer(DesignSerializer):
    warnings = texts(source="latest_version.warnings", help_text="Of the latest version.")

    class Meta(DesignSerializer.Meta):
        fields = [*DesignSerializer.Meta.fields, "warnings"]


class DesignFilter(ArchiveFilter):
    name = filters.CharFilter()
    created_by = filters.CharFilter("created_by__username")
    approved = SwitchFilter(method="is_approved", help_text="Whether it has an approved variant.")
    part = IdFilter(method="uses_part", help_text="Has this part in any of its versions.")

    def is_approved(self, rows: QuerySet[Design], name: str, approved: bool) -> QuerySet[Design]:
        return (rows.filter if approved else rows.exclude)(pk__in=APPROVALS.values("design"))

    def uses_part(self, rows: QuerySet[Design], name: str, part: int) -> QuerySet[Design]:
        return rows.filter(pk__in=VersionPart.objects.filter(revision__part=part).values("version__design"))


@extend_schema_view(import_file=extend_schema(responses={201: DesignDetailSerializer}))
class DesignViewSet(ProblemFiles, DesignEconomics, Archived):
    """Each design is a series of versions."""

    queryset = Design.objects.select_related("created_by").annotate(
        approved_variant=Subquery(APPROVALS.filter(design=OuterRef("pk")).order_by().values("variant"))
    )
    serializer_class = DesignSerializer
    detail_serializer = DesignDetailSerializer
    filterset_class = DesignFilter

    @extend_schema(request=NewDesign, responses={201: DesignDetailSerializer})
    def create(self, request: Request) -> Response:
        """Make a design with a draft as its version 1, and start a run."""
        new = self.body(NewDesign)
        with faults_within("draft", Draft):
            version = create_from_draft(
                self.user, new.name, new.draft, description=new.description, message=new.message
            )
        return self.answer(version.design_id, 201)

    @extend_schema(request=DesignChange)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the name or the description. All else belongs to versions."""
        design, change = self.get_object(), self.body(DesignChange)
        rename_design(self.user, design, change.name or design.name, change.description, base=change.base)
        return self.answer(design.pk)

    @extend_schema(responses=FILE)
    @action(detail=False, renderer_classes=[XlsxFile])
    def template(self, request: Request) -> HttpResponse:
        """A workbook to fill in and import."""
        return download(template_workbook(), "rtm-template", ".xlsx", XLSX)

    def set_archived(self, archived: bool) -> None:
        archive_design(self.user, self.get_object(), archived=archived, base=self.asked.get("base"))
