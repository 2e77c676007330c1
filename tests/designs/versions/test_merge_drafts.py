"""Two people's edits of one design."""

import copy
import random

from designs.common.merging import Merger
from designs.versions.draft import parse_draft
from designs.versions.merging import merge_drafts
from solver.formats.validation.raw import at
from tests.support.repository import two_covers


def draft(**batches):
    return parse_draft(
        {
            "parts": [{"id": part, "revision": 1} for part in "ABC"],
            "machine": two_covers()["machine"],
            "shifts": {"days": 5, "shifts_per_day": 2, "hours_per_shift": 8},
            "batches": [{"id": id_, "quantities": quantities} for id_, quantities in batches.items()],
            "rules": [rule("A", "B")],
            "pins": {"operations": [{"part": "A", "operation": "10", "position": 1}]},
        }
    ).to_json()


def rule(*parts, kind="same_unit"):
    return {"kind": kind, "operations": [{"part": part, "operation": "10"} for part in parts]}


def merged(base, mine, theirs, side=None, **more):
    """The merged draft once every clash is decided for `side`, and the clashes."""
    merger = Merger()
    result, clashes = merge_drafts(base, mine, theirs, merger, **more), []
    while merger.clashes:
        clashes += merger.clashes
        merger = Merger({clash.key: side for clash in clashes})
        result = merge_drafts(base, mine, theirs, merger, **more)
    return result, clashes


def quantities(result):
    return {batch["id"]: batch["quantities"] for batch in result["batches"]}


def test_two_quantities_of_one_batch_are_both_kept():
    result, clashes = merged(*(draft(x={"A": a, "B": b}) for a, b in ((4800, 1200), (6000, 1200), (4800, 2400))))
    assert (quantities(result), clashes) == ({"x": {"A": 6000, "B": 2400}}, [])


def test_a_clash_shows_both_values_and_follows_the_choice():
    sides = [draft(x={"A": amount}) for amount in (1, 2, 3)]
    for side, amount in (("mine", 2), ("theirs", 3)):
        result, [clash] = merged(*sides, side)
        assert (clash.place, clash.mine, clash.theirs) == ("batch x, quantity of A", "2", "3")
        assert quantities(result) == {"x": {"A": amount}}
    later = Merger({clash.key: "mine"})
    merge_drafts(*sides[:2], draft(x={"A": 4}), later)
    assert [each.theirs for each in later.clashes] == ["4"]


def test_a_renamed_batch_stays_one_and_two_new_ones_stay_two():
    base, mine = draft(x={"A": 1}), draft(x={"A": 2}, new={"B": 1})
    result, clashes = merged(base, mine, draft(week={"A": 1}, new={"C": 1}))
    assert (quantities(result), clashes) == ({"week": {"A": 2}, "new": {"C": 1}, "new (2)": {"B": 1}}, [])
    result, clashes = merged(base, draft(y={"A": 2}), draft(x={"A": 1, "B": 1}), renamed_batches={"y": "x"})
    assert (quantities(result), clashes) == ({"y": {"A": 2, "B": 1}}, [])


def test_a_quantity_of_a_part_that_the_other_removed_is_a_clash():
    base, mine, theirs = draft(x={"A": 1}), draft(x={"A": 1, "C": 7}), draft(x={"A": 1})
    del theirs["parts"][2]
    kept, [clash] = merged(base, mine, theirs, "mine")
    assert (clash.place, clash.mine, clash.theirs) == ("part C", "7 in batch x", "removed")
    assert (kept["parts"], quantities(kept)) == (mine["parts"], quantities(mine))
    dropped, _ = merged(base, mine, theirs, "theirs")
    assert (dropped["parts"], quantities(dropped)) == (theirs["parts"], quantities(theirs))


FIGURES = [("machine", "positions"), ("machine", "max_power"), ("machine", "costs", "turret"), ("shifts", "days")]


def facts(data):
    """Everything that a draft says, flat. An edit is a difference between two of these."""
    found = {path: at(data, *path) for path in FIGURES}
    for batch in data["batches"]:
        found["batch", batch["id"]] = True
        found["batch", batch["id"], "setup"] = batch.get("setup_time")
        found |= {("batch", batch["id"], part): amount for part, amount in batch["quantities"].items()}
    found |= {("rule", str(each)): True for each in data["rules"]}
    found |= {("pin", pin["part"]): pin["position"] for pin in data["pins"]["operations"]}
    return {key: value for key, value in found.items() if value}


def edited(base, chance, side):
    data = copy.deepcopy(base)
    for step in range(chance.randint(1, 5)):
        batch, part, number = chance.choice(data["batches"]), chance.choice("ABC"), chance.randint(2, 6)
        pins = data["pins"]["operations"]
        match chance.randrange(9):
            case 0:
                *holder, key = chance.choice(FIGURES)
                at(data, *holder)[key] = number
            case 1 | 2:
                batch["quantities"][part] = number
            case 3:
                batch["quantities"].pop(part, None)
            case 4:
                batch["setup_time"] = number
            case 5 if len(data["batches"]) > 1:
                data["batches"].remove(batch)
            case 6:
                unlike_any = {"A": chance.randrange(100, 10**9)}
                data["batches"].append(base["batches"][0] | {"id": f"{side}{step}", "quantities": unlike_any})
            case 7:
                toggled = rule(*sorted(chance.sample("ABC", 2)))
                data["rules"].remove(toggled) if toggled in data["rules"] else data["rules"].append(toggled)
            case 8:
                pins[:] = [pin for pin in pins if pin["part"] != part]
                pins += [base["pins"]["operations"][0] | {"part": part, "position": number}] * chance.randrange(2)
    return data


def test_every_edit_of_either_side_is_in_the_result_or_in_a_clash():
    chance, base = random.Random(12), draft(x={"A": 1, "B": 1}, y={"B": 1, "C": 1}, z={"A": 1})
    with_clashes = 0
    for _ in range(500):
        sides = {side: edited(base, chance, side) for side in ("mine", "theirs")}
        was, results = facts(base), {side: merged(base, *sides.values(), side) for side in sides}
        for side, other in (("mine", "theirs"), ("theirs", "mine")):
            now, (preferred, clashes) = facts(sides[side]), results[side]
            edits = {key: now.get(key) for key in was | now if was.get(key) != now.get(key)}
            # Whoever is preferred in every clash loses nothing.
            assert {key: facts(preferred).get(key) for key in edits} == edits
            # And the other loses only what a clash names.
            lost = [key for key in edits if facts(results[other][0]).get(key) != edits[key]]
            assert all(any(names(clash, key) for clash in clashes) for key in lost), lost
        result = facts(results["mine"][0])
        assert all(value in (facts(each).get(key) for each in sides.values()) for key, value in result.items())
        with_clashes += bool(clashes)
    assert 50 < with_clashes < 400


def names(clash, key):
    if key[0] == "batch":
        field = "set-up" if key[-1] == "setup" else f"quantity of {key[-1]}"
        return clash.place in (f"batch {key[1]}", f"batch {key[1]}, {field}")
    return clash.place.startswith(f"operation pin of {key[1]}" if key[0] == "pin" else key[0])
