"""The sample backup of every release must migrate to today's tables, and read back whole."""

import pytest
from django.apps import apps
from django.urls import reverse

from designs.models import Design, Library, Part, Platform, Review, Run, User, Variant
from designs.reviews.evidence import checked_evidence
from rtmweb.backup.restoring import restore_backup
from tests.cast import PASSWORD
from tests.support.machines import finish
from tests.support.repository import save_again
from tests.support.whole_repository import AWKWARD_TEXT, SAMPLE_BACKUPS


@pytest.mark.parametrize("file", sorted(SAMPLE_BACKUPS.glob("*.zip")), ids=lambda file: file.stem)
def test_a_sample_backup_migrates_and_reads_back(file, no_other_sessions, pages_as):
    saved_rows = {table.name: table.rows for table in restore_backup(file).tables}

    for model in apps.get_app_config("designs").get_models(include_auto_created=True):
        assert len(model._base_manager.all()) >= saved_rows.get(model._meta.db_table, 0), model
    for variant in Variant.objects.all():
        assert checked_evidence(variant.pk)["cost"] in {12, 14, 20}  # which compares the hashes and runs the checker
    reviews = Review.objects.order_by("pk")
    assert [(review.state, review.cost) for review in reviews] == [
        ("superseded", 14),
        ("rejected", 20),
        ("approved", 12),
    ]

    designer = User.objects.get(username="designer")
    assert designer.check_password(PASSWORD)
    browser = pages_as(designer)
    for model in [Library, Part, Platform, Design, Run, Variant, Review]:
        for row in model.objects.all():
            assert browser.get(reverse(f"{model._meta.model_name}-detail", args=[row.pk])).status_code == 200

    design = Design.objects.get()
    latest = design.latest_version
    least_cost = 0 if latest.load_problem().installed else 12  # Later samples end with that machine as built.
    assert finish(Run.objects.get(state="queued"), 12, lower_bound=least_cost).status == "optimal"

    assert design.versions.get(number=2).message == AWKWARD_TEXT
    assert save_again(designer, latest, available_time=900).number == latest.number + 1
