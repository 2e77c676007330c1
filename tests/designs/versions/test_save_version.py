from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import IntegrityError, connection, transaction
from django.db.models import F
from django.utils import timezone

from designs import models
from designs.common.errors import Conflict, NotAllowed, Stale
from designs.common.hashing import problem_hash
from tests.support.repository import save_again, two_covers


def test_saving_adds_a_version_and_leaves_its_parent_alone(designer, version):
    second = save_again(designer, version, "More time", available_time=400)
    version.refresh_from_db()
    assert (second.number, second.parent, second.problem["available_time"]) == (2, version, 400)
    assert models.Design.objects.get().latest_version == second
    assert version.problem == two_covers()
    assert second.problem_hash != version.problem_hash
    assert (version.runs.get().state, second.runs.get().state) == ("cancelled", "queued")


def test_a_stale_base_is_refused_with_who_saved_what(designer, other_designer, version):
    save_again(designer, version, "More time", available_time=400)
    with pytest.raises(Stale, match=r"designer has saved version 2 .*More time"):
        save_again(other_designer, version, available_time=500)


def test_of_two_saves_at_the_same_moment_one_is_refused(transactional_db, designer, version):
    together = Barrier(2)

    def save(minutes):
        base = models.Version.objects.get(pk=version.pk)
        together.wait()
        try:
            return save_again(designer, base, available_time=minutes).number
        except Stale:
            return "stale"
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(save, [400, 500])) == {2, "stale"}


def test_a_viewer_cannot_save(viewer, version):
    with pytest.raises(NotAllowed):
        save_again(viewer, version)


def test_an_archived_design_takes_no_version(designer, version):
    models.Design.objects.update(archived_at=timezone.now())
    with pytest.raises(Conflict, match="archived"):
        save_again(designer, version)


def test_the_hash_heeds_the_loading_order_and_not_the_name():
    reordered = two_covers()
    reordered["batches"][0]["sequence"].reverse()
    assert problem_hash(reordered) != problem_hash(two_covers()) == problem_hash(two_covers() | {"name": "Other"})


def test_the_database_refuses_to_change_or_delete_the_record(design):
    frozen = [
        models.AuditEvent, models.Version, models.VersionPart, models.PartRevision, models.Side, models.Orientation,
        models.Operation, models.Operation.orientations.through, models.Precedence, models.Rule,
        models.Rule.operations.through,
    ]  # fmt: skip
    for model in frozen:
        with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
            model.objects.update(id=F("id"))
        with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
            connection.cursor().execute(f"DELETE FROM {model._meta.db_table}")
