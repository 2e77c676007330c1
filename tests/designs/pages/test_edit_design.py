import json

import pytest

from designs.catalogue.archive import set_archived
from designs.catalogue.platforms.saving import create_platform
from designs.imports.demo import demo_problem
from designs.models import Design, Version
from designs.versions.saving import archive_design
from tests.support.drafts import Editor, make_part
from tests.support.repository import import_design, save_again, two_covers


def awkward_covers():
    """Whatever a field, a list or the catalogue might tidy away."""
    text = json.dumps(two_covers()).replace('"A"', json.dumps(' <u>a,"\n: ')).replace('"B"', '"empty"')
    problem = json.loads(text.replace('"A-drill"', json.dumps('"1": \t')).replace('"week"', '" items\\r"'))
    problem["parts"][0]["operations"][2]["orientations"] *= 2
    problem["precedence"] *= 2
    problem["rules"] *= 2
    problem["machine"]["times"] |= {"advance": 1.234, "table_index": 1e-7}
    problem["batches"][0] |= {"repeats": 10**15, "setup_time": 0.1 + 0.2}
    problem["pins"] = {
        "orientations": [{"part": "empty", "orientation": "top-up"}],
        "operations": [{"operation": '"1": \t', "position": 2, "module": 1}],
        "equipment": [{"position": 1, "direction": "vertical", "modules": 0}],
    }
    return problem | {"available_time": 1e24}


@pytest.fixture
def editor(pages_as, designer, design):
    return Editor(pages_as(designer), f"/designs/{design.pk}/edit/")


@pytest.mark.parametrize("problem", [two_covers, awkward_covers, lambda: demo_problem().to_json()])
def test_saving_an_imported_design_unchanged_gives_the_same_hash(pages_as, designer, problem):
    design = import_design(designer, problem())
    editor = Editor(pages_as(designer), f"/designs/{design.pk}/edit/")
    assert "<u>" not in editor.press("show").text
    assert editor.press("save").status_code == 302
    first, second = design.versions.order_by("number")
    assert second.problem_hash == first.problem_hash


def test_a_new_design_from_quantities_and_shifts(pages_as, designer):
    left, right, spare = (make_part(designer, code, "10") for code in "LRS")
    figures = dict.fromkeys(["advance_time", "turret_index_time", "table_index_time", "vertical_span_cost"], 0.1)
    figures |= dict.fromkeys(["turret_cost", "turret_module_cost", "spindle_head_cost", "max_turret_modules"], 2)
    platform = create_platform(designer, figures | {"name": "Small", "positions": 2})
    editor = Editor(pages_as(designer), f"/designs/new/?part={spare.pk}")
    editor.press(f"part:{left.pk}", name="Pair", shifts__days="2,5", machine__times__advance="3 s")
    editor.press(f"part:{right.pk}", batches__0__quantities__0="7", batches__0__quantities__1="2 000")
    editor.press("remove:parts-0", batches__0__quantities__2="1000")
    assert (editor.fields["batches-0-sequence"], editor.fields["available_time"]) == ("L, R, L", "2400")
    for rows in ("rules", "pins-orientations", "pins-operations", "pins-equipment", "rules-0-operations"):
        editor.press(f"add:{rows}")
    editor.press(
        "save",
        batches__0__quantities__0="4000",
        batches__0__quantities__1="2000",
        rules__0__operations__0="L: 10",
        rules__0__operations__2="R:10",
        pins__operations__0__operation="R: 10",
        pins__operations__0__position="2",
        pins__equipment__0__position="1",
        effort="quick",
    )
    version = Version.objects.get()
    assert (version.design.name, version.platform, version.effort) == ("Pair", platform, "quick")
    assert (version.problem["available_time"], version.problem["machine"]["times"]["advance"]) == (2400, 0.05)
    assert version.problem["batches"] == [{"id": "1", "sequence": ["L", "R", "L"], "repeats": 2000}]
    assert version.problem["rules"] == [{"kind": "same_position", "operations": ["L/10", "R/10"]}]
    assert version.problem["pins"] == {
        "orientations": [{"part": "L", "orientation": "up"}],
        "operations": [{"operation": "R/10", "position": 2}],
        "equipment": [{"position": 1, "direction": "horizontal", "modules": 0}],
    }


def test_what_is_set_by_hand_stays_until_it_is_derived_again(editor):
    editor.press("save", batches__0__quantities__0="400", batches__0__quantities__1="200", shifts__days="1")
    assert editor.faults == {"batches-0-repeats": "100 would make less than the quantities, which need 400"}
    assert editor.fields["available_time"] == "300"
    editor.press("derive:batches-0")
    editor.press("derive:available_time")
    shown = [editor.fields[name] for name in ("batches-0-sequence", "batches-0-repeats", "available_time")]
    assert shown == ["A, B, A", "200", "960"]


def test_what_follows_is_told_while_other_entries_are_half_typed(editor):
    typed = {"batches-0-sequence": "A, B", "shifts-days": "x", "machine-costs-turret": "?"}
    told = editor.client.post("/designs/draft/outcomes/", editor.fields | typed).json()
    assert told["available_time"]["faulty"]
    assert told["batches-0"]["note"].startswith(
        "Makes 100 of A, 100 of B in 201 turns. One fixture would have to hold different parts (A, B)"
    )


def test_faults_stand_beside_their_fields_and_nothing_typed_is_lost(editor):
    typed = {"machine__costs__turret": "1,234", "machine__positions": "0", "rules__0__operations__0": "drill"}
    editor.press("save", **typed, batches__0__quantities__1="-1", message="Kept")
    assert set(editor.faults) == {"batches-0-quantities-1", *(name.replace("__", "-") for name in typed)}
    assert len(editor.response.context["faults"]) == 4
    assert (editor.fields["machine-costs-turret"], editor.fields["message"]) == ("1,234", "Kept")
    assert Version.objects.count() == 1


def test_removing_a_part_reports_what_still_names_it(editor):
    editor.press("remove:parts-1")
    editor.press("save")
    assert set(editor.faults) == {"batches-0-sequence", "rules-0-operations-1", "rules-1-operations-1"}


def test_the_second_to_save_is_told_what_changed_and_keeps_their_edits(editor, other_designer, version):
    save_again(other_designer, version, "More time", available_time=450)
    page = editor.press("save", machine__positions="3", message="Mine").text
    assert all(words in page for words in ("saved version 2", "More time", "<del>300 min</del> <ins>450 min</ins>"))
    assert Version.objects.count() == 2
    editor.press("save")
    third = Version.objects.get(number=3)
    assert (third.problem["machine"]["positions"], third.problem["available_time"], third.message) == (3, 450, "Mine")


def test_saving_twice_makes_one_version(editor):
    assert [editor.press("save", machine__positions="3").status_code for _ in range(2)] == [302, 302]
    assert Version.objects.count() == 2


def test_edits_outlive_the_designs_being_archived(editor, designer, design):
    archive_design(designer, design)
    assert "is archived" in editor.press("save", available_time="123").text
    assert editor.fields["available_time"] == "123"


def test_the_search_offers_the_nearest_parts_in_use_that_are_not_yet_chosen(pages_as, designer):
    parts = {code: make_part(designer, code, "10") for code in ("a-v1", "V1", "V10", "V11", "V12", "W")}
    set_archived(designer, parts["V11"], True)
    response = pages_as(designer).get("/designs/draft/parts/", {"q": "v1", "chosen": [parts["V12"].pk, "x"]})
    assert [part.code for part in response.context["offered"]] == ["V1", "V10", "a-v1"]


def test_no_post_breaks_the_editor(editor):
    before = dict(editor.fields)
    for action in ("add:name", "add:x", "remove:", "remove:rules-9", "derive:parts-0", "part:²", "platform"):
        assert editor.press(action).status_code == 200
    for text in ("", "\0", "-1", "1e999", "9" * 30, '"\\ud800"'):
        garbage = {name: text for name in before if name != "base"}
        assert editor.client.post(editor.address, before | garbage | {"action": "save"}).status_code == 200
    assert editor.client.post(editor.address, {"base": "x"}).status_code == 400
    assert (Design.objects.count(), Version.objects.count()) == (1, 1)
