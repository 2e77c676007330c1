"""The design editor's pages, and how it names operations and faults."""

import itertools
import re

import pytest

from designs.models import Version
from designs.versions.building import draft_of
from designs.versions.editing import create_from_draft, save_draft
from tests.support.drafts import Editor, draft_for, make_part, part_content, revise

CODES = [f"{number:03}" for number in range(10, 160, 10)]


@pytest.fixture
def parts(designer):
    return [make_part(designer, code, *CODES) for code in ("PC-40", "PF-40")]


@pytest.fixture
def large(designer, parts):
    def rule(*members):
        return {"kind": "different_module", "operations": [{"part": part, "operation": code} for part, code in members]}

    rules = [rule(("PC-40", one), ("PF-40", other)) for one, other in itertools.product(CODES, CODES[:6])]
    rules.append(rule(("PF-40", "010"), *(("PC-40", code) for code in CODES)))
    batches = [{"id": f"b{number}", "quantities": {"PC-40": number, "PF-40": 1}} for number in range(1, 41)]
    return create_from_draft(designer, "Large", draft_for(*parts, rules=rules, batches=batches))


def editor_of(client, version, query=""):
    return Editor(client, f"/designs/{version.design_id}/edit/{query}")


def test_edits_on_several_pages_are_saved_together_and_nothing_else_changes(pages_as, designer, large):
    editor, expected = editor_of(pages_as(designer), large), draft_of(large).to_json()
    assert "rules-25-kind" not in editor.fields
    editor.press("page:rules:25", rules__3__kind="same_unit", batches__0__quantities__0="77")
    editor.press("remove:rules-30")
    editor.press("find:batches", batches__find="B39")
    editor.press("add:batches", batches__38__setup_time="5")
    editor.press("find:rules", rules__find="#90", batches__40__quantities__1="3")
    assert len(editor.fields["rules-elsewhere"]) < 200
    lines = editor.fields["rules-89-operations-lines"].splitlines()
    assert editor.press("save", rules__89__operations__lines="\r\n".join(lines[:-1])).status_code == 302

    expected["rules"][3]["kind"] = "same_unit"
    del expected["rules"][30], expected["rules"][-1]["operations"][-1]
    expected["batches"][0]["quantities"]["PC-40"], expected["batches"][38]["setup_time"] = 77, 5
    expected["batches"].append(expected["batches"][1] | {"id": "41", "quantities": {"PF-40": 3}})
    assert draft_of(Version.objects.get(number=2)).to_json() == expected


def test_a_link_or_a_fault_turns_to_its_page(pages_as, designer, large):
    editor = editor_of(pages_as(designer), large, "?show=rules-60")
    editor.press("page:rules:0", rules__60__operations__0="PC-40/999")
    editor.press("save")
    assert editor.faults == {"rules-60-operations-0": "part 'PC-40' has no operation '999'"}


def test_a_removed_part_leaves_every_page(pages_as, designer, large):
    editor = editor_of(pages_as(designer), large)
    editor.press("remove:parts-1")
    assert "91 faults" in editor.press("save").text
    editor.press("check:rules-70-operations-1")
    assert editor.faults["rules-70-operations-1"] == "unknown part 'PF-40'"
    editor.press("drop-strays")
    editor.press("save")
    saved = Version.objects.get(number=2)
    assert (saved.problem["rules"], saved.planning["quantities"]["b40"]) == ([], {"PC-40": 40})


def test_a_clash_off_the_page_is_chosen_and_merged(pages_as, designer, other_designer, large):
    editor, draft = editor_of(pages_as(designer), large, "?show=batches-39"), draft_of(large)
    last = draft.batches[-1].replace(quantities={"PC-40": 500, "PF-40": 9})
    save_draft(other_designer, large, draft.replace(batches=(*draft.batches[1:-1], last), rules=draft.rules[1:]))
    editor.press("page:batches:0", batches__39__quantities__0="600", batches__39__id="last")
    editor.press("save")
    [choice] = [name for name in editor.fields if name.startswith("choice-")]
    editor.press("save", **{choice: "mine"})
    editor.press("save")
    third = draft_of(Version.objects.get(number=3))
    assert (third.batches[-1].id, third.batches[-1].quantities) == ("last", {"PC-40": 600, "PF-40": 9})
    assert (third.rules, third.batches[:-1]) == (draft.rules[1:], draft.batches[1:-1])


@pytest.mark.parametrize("text", ["x", "[[[0, 92]], []]", "[[[3]], []]", '[["ab"], []]', "[[[0.5, 2]], []]", "[[]]"])
def test_rows_that_no_editor_sent_are_refused(pages_as, designer, large, text):
    assert editor_of(pages_as(designer), large).press("save", rules__elsewhere=text).status_code == 400


@pytest.mark.parametrize("typed", ["PC-40/010", "PC-40: 010", " PC-40:010"])
def test_a_pin_takes_an_operation_as_the_sheets_print_it(pages_as, designer, parts, typed):
    editor = editor_of(pages_as(designer), create_from_draft(designer, "Pair", draft_for(*parts)))
    editor.press("add:pins-operations")
    editor.press("save", pins__operations__0__operation=typed, pins__operations__0__position="1")
    assert Version.objects.get(number=2).problem["pins"] == {"operations": [{"operation": "PC-40/010", "position": 1}]}


def test_an_imported_operation_is_known_by_its_id_alone(pages_as, designer, version):
    editor = editor_of(pages_as(designer), version)
    editor.press("add:pins-operations")
    editor.press("save", pins__operations__0__operation="A-drill", pins__operations__0__position="1")
    assert Version.objects.get(number=2).problem["pins"] == {"operations": [{"operation": "A-drill", "position": 1}]}


def test_no_fault_of_any_field_shows_internal_text(pages_as, designer, parts):
    editor = editor_of(pages_as(designer), create_from_draft(designer, "Pair", draft_for(*parts)))
    for rows in ("rules", "pins-orientations", "pins-operations", "pins-equipment"):
        editor.press(f"add:{rows}")
    sound = dict(editor.fields)
    typed = [name for name in sound if re.match("machine-|shifts-|batches-|rules-0-op|pins-op|available_time$", name)]
    for text in ("", "-1", "x", "1e30", "PC-40: 9"):
        editor.fields = sound | dict.fromkeys(typed, text) | {"shifts-days": "1"}
        context = editor.press("save").context
        told = [f"{fault.place}: {fault.message}" for fault in context["faults"]] + [context["time_outcome"].note]
        assert len(told) > 3
        assert [each for each in told if re.search(r"[_{}\[\]]|entry \d|None", each)] == []
    editor.fields = sound
    editor.press("save", batches__0__quantities__1="x")
    assert "batch week, quantity of PF-40" in [fault.place for fault in editor.response.context["faults"]]


def test_a_removed_operation_is_not_taken_for_a_slip(pages_as, designer):
    part = make_part(designer, "L", "50", "90", "ream", "ream-b")
    pins = {"operations": [{"part": "L", "operation": code, "position": 1} for code in ("50", "ream")]}
    version = create_from_draft(designer, "One", draft_for(part, pins=pins))
    posted = {"base": version.pk, "revision": revise(designer, part, part_content("90", "ream-b")).pk}
    page = pages_as(designer).post(f"/designs/{version.design_id}/update/", posted)
    assert [(fault.place, fault.message) for fault in page.context["faults"]] == [
        ("operation pin 1, operation", "part 'L' has no operation '50'"),
        ("operation pin 2, operation", "part 'L' has no operation 'ream'"),
    ]
