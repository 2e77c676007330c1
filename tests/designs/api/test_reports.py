import io
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

from designs.models import Review, Variant
from designs.reports.tables import REPORTS
from designs.versions.saving import rename_design
from tests.support.api import paths


def test_every_report_is_the_same_in_all_formats(api, everything, monkeypatch):
    monkeypatch.setattr("designs.reports.reading.STRETCH_ROWS", 5)
    assert [report["name"] for report in api.rows("reports/")] == [report.name for report in REPORTS]
    for report in REPORTS:
        route = f"reports/{report.name}/"
        from_json = pd.DataFrame(api.rows(route)).replace("", None)
        from_csv = pd.read_csv(io.BytesIO(api.file(f"{route}?format=csv")))
        from_workbook = pd.read_excel(io.BytesIO(api.file(f"{route}?format=xlsx")))
        assert list(from_json) == list(from_csv) == list(from_workbook) == list(report.columns)
        for column, kind in report.columns.items():
            first, *others = (frame[column].dropna() for frame in (from_json, from_csv, from_workbook))
            for other in others:
                if kind is datetime:
                    apart = pd.to_datetime(first, utc=True) - pd.to_datetime(other, utc=True)
                    assert (apart.abs() < pd.Timedelta(seconds=1)).all(), (report.name, column)
                else:
                    assert list(other) == pytest.approx(list(first)), (report.name, column)


def test_equipment_and_assignments_agree_with_the_variants(api, everything):
    equipment, assignments = (pd.DataFrame(api.rows(f"reports/{name}/")) for name in ("equipment", "assignments"))
    assert dict(equipment.groupby("variant_id").cost.sum()) == dict(Variant.objects.values_list("pk", "cost"))
    for variant in Variant.objects.all():
        rows = assignments[assignments.variant_id == variant.pk][["operation", "position", "direction", "module"]]
        assert sorted(rows.itertuples(index=False, name=None)) == sorted(
            (each.operation, each.position, each.direction, each.module) for each in variant.load_design().assignments
        )


def test_pages_go_back_within_a_variant(api, everything):
    first = api.get("reports/assignments/?page_size=5")
    second = api.get(first["next"])
    assert api.get(api.get(second["next"])["previous"])["results"] == second["results"]
    assert api.get(second["previous"]) == first


def test_approvals_and_their_turnaround(api, everything, design):
    approved = Review.objects.filter(state="approved").last()
    first, _, without = api.rows("reports/designs/")
    assert (first["approved_variant_id"], first["approved_cost"]) == (approved.variant_id, 12)
    assert (first["approved_by"], first["approved_version_number"], first["latest_version_number"]) == (
        "approver-1",
        1,
        2,
    )
    assert without["approved_variant_id"] is None
    decided, still_open = api.rows(f"reports/reviews/?design={approved.design_id}")
    assert decided["turnaround_hours"] == pytest.approx(
        (approved.decided_at - approved.created_at).total_seconds() / 3600
    )
    assert still_open["turnaround_hours"] is None
    assert [row["review_state"] for row in api.rows("reports/variants/?approved=true")] == ["approved"] * 2


def test_text_that_looks_like_a_formula_stays_text(api, designer, design):
    rename_design(designer, design, "=1+1")
    assert b'"\'=1+1"' in api.file("reports/designs/?format=csv")
    cell = openpyxl.load_workbook(io.BytesIO(api.file("reports/designs/?format=xlsx"))).active["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_files_are_whole_or_refused(api, variant, monkeypatch):
    assert api.client.get("/api/v1/reports/assignments/", headers={"Accept": "text/csv"}).streaming
    assert paths(api.get("reports/assignments/?format=csv&page_size=2", 400)) == [["page_size"]]
    monkeypatch.setattr("designs.api.reports.MOST_WORKBOOK_ROWS", 6)
    assert "7 rows are past the limit of 6" in api.get("reports/assignments/?format=xlsx", 400)["detail"]
