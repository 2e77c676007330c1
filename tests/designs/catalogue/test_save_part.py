"""Creating, revising, copying and archiving a part, and the difference between two revisions."""

import threading

import pytest
from django.db import connection

from designs.catalogue.archive import set_archived
from designs.catalogue.parts.diff import diff_parts
from designs.catalogue.parts.saving import content_of, copy_part, create_part, revise_part
from designs.common.errors import Conflict, Invalid, NotAllowed, Stale
from designs.models import AuditEvent, Part
from tests.support.catalogue import cover


@pytest.fixture
def part(designer):
    return create_part(designer, "Cover", cover())


def with_stroke(stroke):
    content = cover()
    content["operations"][0]["stroke"] = stroke
    return content


def test_a_revision_leaves_the_one_before_as_it_was(designer, part):
    first = part.latest_revision
    second = revise_part(designer, part, with_stroke(25), base=1, message="Deeper")
    assert (second.number, second.message, Part.objects.get().latest_revision) == (2, "Deeper", second)
    assert (content_of(first), content_of(second)) == (cover(), with_stroke(25))


def test_the_same_content_makes_no_revision_but_another_order_does(designer, part):
    assert revise_part(designer, part, cover(), base=1).number == 1
    reversed_rows = cover() | {"operations": cover()["operations"][::-1]}
    assert revise_part(designer, part, reversed_rows, base=1).number == 2


def test_two_parts_may_have_the_same_operation_codes(designer, part):
    assert content_of(create_part(designer, "Lid", cover()).latest_revision) == content_of(part.latest_revision)


def test_every_fault_is_reported_with_its_path(designer, part):
    content = with_stroke(-1)
    content["operations"][1] |= {"side": "tpo", "feed": [9, 1]}
    content["precedence"].append({"before": "20", "after": "10"})
    with pytest.raises(Invalid) as refusal:
        create_part(designer, " Cover ", content)
    faults = {fault.path[:1] if fault.path[0] == "precedence" else fault.path: fault for fault in refusal.value.faults}
    assert set(faults) == {
        ("code",),
        ("operations", 0, "stroke"),
        ("operations", 1, "side"),
        ("operations", 1, "feed"),
        ("precedence",),
    }
    assert str(faults["operations", 1, "side"]) == "operation '20', side: unknown side 'tpo'; did you mean 'top'?"
    assert Part.objects.count() == 1


@pytest.mark.parametrize("code", ["", " ", "x" * 201, "a\0b"])
def test_a_bad_code_is_refused(designer, code):
    with pytest.raises(Invalid, match="code"):
        create_part(designer, code, cover())


def test_of_two_racing_saves_one_is_stale(transactional_db, designer, part):
    start, outcomes = threading.Barrier(2), []

    def save(stroke):
        own = Part.objects.get()
        start.wait()
        try:
            outcomes.append(revise_part(designer, own, with_stroke(stroke), base=1).number)
        except Stale as error:
            outcomes.append(str(error))
        finally:
            connection.close()

    threads = [threading.Thread(target=save, args=[stroke]) for stroke in (21, 22)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert set(outcomes) == {2, "designer has saved revision 2 of Cover since you started."}


def test_renaming_is_recorded_and_makes_no_revision(designer, part):
    assert revise_part(designer, part, cover(), base=1, code="Lid").number == 1
    event = AuditEvent.objects.get(action="part.renamed")
    assert (Part.objects.get().code, event.before, event.after) == ("Lid", {"code": "Cover"}, {"code": "Lid"})


def test_a_copy_is_a_part_of_its_own(designer, part):
    copied = copy_part(designer, part.latest_revision, "Lid", name="")
    assert [change.subject for change in diff_parts(cover(), content_of(copied.latest_revision))] == ["Part"]
    assert copied.latest_revision.message == "Copied from Cover, revision 1"


def test_an_archived_part_takes_no_revision_until_it_is_back(designer, part):
    set_archived(designer, Part.objects.get(), True)
    with pytest.raises(Conflict, match="archived"):
        revise_part(designer, part, with_stroke(25), base=1)
    set_archived(designer, part, False)
    assert revise_part(designer, part, with_stroke(25), base=1).number == 2


def test_only_a_designer_changes_parts(approver, part):
    for attempt in (
        lambda: create_part(approver, "Lid", cover()),
        lambda: revise_part(approver, part, cover(), base=1),
        lambda: copy_part(approver, part.latest_revision, "Lid"),
        lambda: set_archived(approver, part, True),
    ):
        with pytest.raises(NotAllowed):
            attempt()


def test_the_diff_names_each_change_however_small():
    new = cover(3) | {"sides": ["top", "back"], "rules": [{"kind": "same_unit", "operations": ["10", "30"]}]}
    new["operations"][0]["stroke"] = 20.000000001
    new["precedence"][0]["may_share_module"] = True
    changes = diff_parts(cover(), new)
    assert [(change.kind, change.subject) for change in changes] == [
        ("added", "back"),
        ("removed", "front"),
        ("changed", "10"),
        ("added", "30"),
        ("changed", "10 before 20"),
        ("added", "20 before 30"),
        ("added", "Same unit: 10, 30"),
    ]
    assert [vars(detail) for detail in changes[2].details] == [
        {"label": "Stroke", "before": "20 mm", "after": "20.000000001 mm"}
    ]
