import json
import random
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from designs.catalogue.parts.content import contents_of_revisions
from designs.common.errors import Invalid, NotAllowed
from designs.common.hashing import content_hash
from designs.models import AuditEvent, Design, Part, PartRevision
from tests.support.repository import FIXTURES, import_design, two_covers


def codes():
    return sorted(Part.objects.values_list("code", flat=True))


def with_longer_stroke(stroke=31):
    problem = two_covers()
    problem["parts"][0]["operations"][0]["stroke"] = stroke
    return problem


def test_import_makes_parts_a_first_version_and_a_run(design):
    version = design.versions.get()
    assert (design.name, version.number, version.problem) == ("Two covers", 1, two_covers())
    assert [(used.id_in_problem, used.revision.part.code) for used in version.parts.all()] == [("A", "A"), ("B", "B")]
    assert version.runs.get().state == "queued"
    assert {"design.created", "part.created", "version.saved"} <= {event.action for event in AuditEvent.objects.all()}


def test_a_part_holds_its_own_rules_and_none_across_parts(design):
    a, b = contents_of_revisions(PartRevision.objects.order_by("id"))
    assert a["operations"] == two_covers()["parts"][0]["operations"]
    assert (a["precedence"], a["rules"]) == (two_covers()["precedence"], [])
    assert b["rules"] == [{"kind": "same_module", "operations": ["B-deep", "B-wide"]}]


def test_stored_rows_give_back_the_hash_of_what_was_imported(designer):
    problem = json.loads((FIXTURES / "p04-1.json").read_text())
    problem["parts"][0] |= {"name": "Крышка"}
    problem["parts"][0]["operations"][0] |= {"tool": "Ø6.8", "process": "drill", "diameter": 6.8, "stroke": 0.1 + 0.2}
    problem["parts"][0]["orientations"].append({"id": "on edge", "vertical": None})
    problem["precedence"][0]["may_share_module"] = True
    import_design(designer, problem)
    revisions = list(PartRevision.objects.all())
    assert [content_hash(content) for content in contents_of_revisions(revisions)] == [
        r.content_hash for r in revisions
    ]


def test_the_same_parts_in_another_order_are_reused(designer, version):
    problem, shuffle = two_covers(), random.Random(1).shuffle
    for part in problem["parts"]:
        shuffle(part["operations"])
        part["sides"].reverse()
    for key in ("parts", "precedence", "rules"):
        problem[key].reverse()
    problem["precedence"][0]["may_share_module"] = False
    problem["batches"][0]["setup_time"] = 0
    again = import_design(designer, problem).latest_version
    assert (codes(), again.warnings, again.problem_hash) == (["A", "B"], [], version.problem_hash)
    assert again.problem == problem


def test_a_different_part_under_a_known_code_becomes_a_separate_part(designer, design):
    for _ in range(2):
        version = import_design(designer, with_longer_stroke()).latest_version
        assert codes() == ["A", "A (2)", "B"]
        assert "“A (2)”" in version.warnings[0]
        assert version.problem == with_longer_stroke()
        assert version.parts.get(id_in_problem="A").revision.part.code == "A (2)"
    assert Part.objects.get(code="A").revisions.get().operations.get(code="A-drill").stroke == 30


def test_a_new_code_avoids_the_other_ids_of_the_file(designer, design):
    problem = json.loads(json.dumps(with_longer_stroke()).replace('"B"', '"A (2)"'))
    import_design(designer, problem)
    assert codes() == ["A", "A (2)", "A (3)", "B"]


def test_the_longest_ids_in_the_widest_characters_are_stored(designer):
    rng = random.Random(2)
    text = json.dumps(two_covers())
    for old in ("A", "A-drill", "front", "top-up"):
        text = text.replace(f'"{old}"', json.dumps("".join(chr(rng.randrange(0x20000, 0x2A000)) for _ in range(200))))
    assert import_design(designer, json.loads(text)).versions.get().problem == json.loads(text)


@pytest.mark.parametrize("name", ["nul\x00", "half a pair \ud800"])
def test_text_that_cannot_be_stored_is_a_fault(designer, name):
    problem = two_covers()
    problem["parts"][0]["operations"][0]["name"] = name
    with pytest.raises(Invalid) as refusal:
        import_design(designer, problem)
    assert refusal.value.faults[0].path[:2] == ("parts", 0)
    with pytest.raises(Invalid):
        import_design(designer, name=name)
    assert not Design.objects.exists()
    assert not Part.objects.exists()


def test_only_designers_import(viewer, approver):
    for user in (viewer, approver):
        with pytest.raises(NotAllowed):
            import_design(user)


def test_queries_do_not_grow_with_the_operations(designer):
    with CaptureQueriesContext(connection) as queries:
        version = import_design(designer, json.loads((FIXTURES / "p10-2.json").read_text())).latest_version
    assert version.operation_count > 150
    assert len(queries) < 80


def test_imports_at_the_same_moment_share_identical_parts(transactional_db, designer):
    together = Barrier(4)

    def upload(stroke):
        together.wait()
        try:
            return import_design(designer, with_longer_stroke(stroke))
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(upload, [30, 30, 31, 31]))) == 4
    assert codes() == ["A", "A (2)", "B"]
