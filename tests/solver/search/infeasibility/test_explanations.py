import math
from copy import deepcopy

import pytest

import solver
from solver.appraisal.wording import THOUSANDS
from solver.search.model.floors import least_time, own_times
from solver.search.model.instance import Instance
from solver.solution import changed
from solver.summary import summarise
from tests.solver.search.infeasibility.planted import is_named, planted
from tests.solver.search.infeasibility.test_demands import as_data
from tests.solver.support import solve, two_covers
from tests.solver.tiny import every_design, tiny
from tests.solver.tiny_limits import LIMITS, limited


def plates(*parts, available_time=1e4, **machine):
    """Each part is a list of operations on its front, each 30 mm at 100 mm/min unless it says otherwise."""
    step = {"side": "front", "stroke": 30, "feed": [50, 100]}
    shape = {"sides": ["front"], "orientations": [{"id": "flat", "vertical": None}]}
    names = [f"P{number}" for number in range(1, len(parts) + 1)]
    operations = [
        [step | {"id": f"{name}/{10 * number:03}"} | keys for number, keys in enumerate(part, 1)]
        for name, part in zip(names, parts, strict=True)
    ]
    times = {"advance": 0, "turret_index": 0, "table_index": 0.1, "loading": machine.pop("loading", 0)}
    return two_covers(
        machine=two_covers()["machine"] | {"positions": 2, "max_turret_modules": 1, "times": times} | machine,
        available_time=available_time,
        parts=[shape | {"id": name, "operations": steps} for name, steps in zip(names, operations, strict=True)],
        batches=[{"id": "week", "sequence": names, "repeats": 1000}],
        precedence=[],
        rules=[],
    )


def remedies_of(explanation):
    return [remedy.text for _, remedy in explanation.numbered_remedies()]


def costs_on_time(data):
    return [outcome.cost for outcome in every_design(data) if outcome.time <= data["available_time"] * (1 + 1e-9)]


def only(data, paths):
    """The problem with these demands alone, cut down without the solver's help."""
    whole = as_data(solver.parse_problem(data))
    fewer = deepcopy(whole) | {"permitted_by": whole}
    for holder, path in [(fewer, ("rules",)), (fewer, ("precedence",))] + [
        (fewer["pins"], ("pins", k)) for k in fewer["pins"]
    ]:
        holder[path[-1]] = [entry for index, entry in enumerate(holder[path[-1]]) if (*path, index) in paths]
    machine = fewer["machine"]
    for key in (key for key in LIMITS if ("machine", key) not in paths):
        machine.pop(key, None)
    machine |= {key: ("machine", key) in paths for key in ("one_side_per_unit", "vertical_turret_stands_alone")}
    if ("machine", "times", "loading") not in paths:
        machine["times"]["loading"] = 0
    for number, part in enumerate(fewer["parts"]):
        for index, operation in enumerate(part["operations"]):
            if ("parts", number, "operations", index, "feed") not in paths:
                operation["feed"][0] = 0
            if ("parts", number, "operations", index, "orientations") not in paths:
                operation.pop("orientations", None)
    return fewer if ("available_time",) in paths else fewer | {"available_time": math.inf}


def spoilt(seed):
    """Most lack time. Every second has a rule that may contradict the limits instead."""
    data = deepcopy(limited(seed).problem)
    if seed % 2:
        return data | {"available_time": 0.8 * min(outcome.time for outcome in every_design(data)) or 1}
    names = [operation["id"] for part in data["parts"] for operation in part["operations"]]
    return data | {"rules": [*data["rules"], {"kind": "same_module", "operations": names[-3:]}]}


def check_against_exhaustive_search(data):
    explanation = solve(data).explanation
    assert explanation.conflict
    assert costs_on_time(only(data, {reason.path for reason in explanation.conflict})) == []
    for _, remedy in explanation.numbered_remedies():
        remedied = as_data(solver.parse_problem(changed(data, remedy.changes)))
        if sum(len(part["operations"]) for part in remedied["parts"]) <= 5 and remedied["machine"]["positions"] <= 4:
            assert min(costs_on_time(remedied)) <= remedy.cost + 1e-9
    return explanation


def test_exhaustive_search_agrees_with_every_conflict_and_remedy():
    problems = [tiny(seed).problem for seed in range(12)] + [spoilt(seed) for seed in range(10)]
    explained = [check_against_exhaustive_search(data) for data in problems if not costs_on_time(data)]
    assert sum(len(each.numbered_remedies()) for each in explained) >= 15
    assert len({reason.path for each in explained for reason in each.conflict if reason.path[0] == "machine"}) >= 2


def test_no_design_is_faster_than_its_slowest_operations_allow():
    for data in [tiny(seed).problem for seed in range(30)] + [limited(seed).problem for seed in range(21)]:
        problem = solver.parse_problem(data)
        floor = least_time(problem, own_times(problem))
        assert all(outcome.time >= floor * (1 - 1e-12) for outcome in every_design(data))


def test_a_slow_operation_is_named_with_where_the_time_goes_and_what_would_help():
    data = plates([{}, {"feed": [10, 30], "power": 1}], [{}], available_time=1100, positions=3)
    data["rules"] = [{"kind": "different_module", "operations": ["P1/010", "P2/010"]}]
    solution = solve(data)
    explanation = solution.explanation
    assert explanation.summary.startswith("P1/020 alone takes 60 s; the output allows 27 s a turn. No machine exists")
    assert [reason.path for reason in explanation.causes] == [("parts", 0, "operations", 1, "stroke")]
    assert [reason.text for reason in explanation.conflict] == [
        "'P1/020' takes at least 60 s: 30 mm at 30 mm/min",
        "All batches must be made in 1,100 min",
    ]
    assert explanation.time_uses[0].to_json() == {"text": "Waiting for P1/020, 60 s a turn", "minutes": 1000}
    [more_time] = explanation.remedies
    assert math.fsum(use.minutes for use in explanation.time_uses) == pytest.approx(more_time.value, rel=1e-4)
    feed, split, _ = (remedy for _, remedy in explanation.numbered_remedies())
    assert feed.text == "Feasible with a higher feed: P1/020 at 34 mm/min instead of 30"
    assert [change.value for change in feed.changes] == [34, pytest.approx(34 / 30, rel=1e-3)]
    assert split.text == "Feasible with the stroke of P1/020 split over 2 positions, 15 mm at each"
    assert not explanation.remedies_cut_short
    assert solver.parse_solution(solution.to_json()) == solution
    lines = list(summarise(solver.parse_problem(data), solution))
    assert lines.index(explanation.summary) < lines.index(f"  - {feed.text}: cost {feed.cost:g}")


def test_a_tap_is_not_split():
    explanation = solve(plates([{"feed": [10, 30], "process": "Tap"}], available_time=900)).explanation
    assert [remedy.kind for _, remedy in explanation.numbered_remedies()] == ["feed", "time"]


NEIGHBOURS = [{"at": [x, 0]} for x in (0, 15, 30)]


@pytest.mark.parametrize(
    ("data", "sentence", "remedy"),
    [
        (
            plates([{"power": 12}], max_power=5.5),
            "P1/010 alone needs 6 kW even at its lowest feed; the limit is 5.5 kW.",
            "Feasible with 7.5 kW for each module instead of 5.5",
        ),
        (
            plates([{"power": 8}], max_power=4, available_time=560),
            "The power limit of 4 kW slows P1/010 to 36 s; the output allows 27.6 s a turn.",
            "Feasible with 5.5 kW for each module instead of 4",
        ),
        (
            plates([{"thrust": 7000}], max_thrust=6000),
            "P1/010 alone needs 7,000 N of thrust; the limit is 6,000 N.",
            "Feasible with 8,000 N of thrust instead of 6,000",
        ),
        (
            plates(NEIGHBOURS, spindle_spacing=32),
            "This demand cannot be met on 2 positions with at most 1 module in a unit: "
            "the spindle spacing is at least 32 mm.",
            "Feasible with a spindle spacing of 30 mm instead of 32",
        ),
        (
            plates([{}], loading=0.8, available_time=610),
            "Loading alone takes 48 s; the output allows 30.6 s a turn.",
            "Feasible with loading in 30 s instead of 48 s",
        ),
        (
            plates([{}], [{}], fixed_tooling=True, positions=1),
            "This demand cannot be met on 1 position with at most 1 module in a unit: "
            "the tooling is fixed within a batch.",
            "Feasible with P1 and P2 in batches of their own",
        ),
    ],
)
def test_a_limit_is_named_and_eased(data, sentence, remedy):
    explanation = check_against_exhaustive_search(data)
    assert explanation.summary.replace(THOUSANDS, ",").startswith(sentence)
    assert remedy in [text.replace(THOUSANDS, ",") for text in remedies_of(explanation)]
    assert any(reason.path[0] == "machine" for reason in explanation.conflict)
    assert not any("without" in text for text in remedies_of(explanation))


def test_a_rule_that_costs_too_much_time_is_named_among_innocent_ones():
    data = plates([{}, {"feed": [110, 120]}, {}], available_time=450, max_turret_modules=2)
    pairs = {
        "same_module": ["P1/010", "P1/030"],
        "same_unit": ["P1/010", "P1/020"],
        "same_position": ["P1/010", "P1/030"],
    }
    data["rules"] = [{"kind": kind, "operations": names} for kind, names in pairs.items()]
    explanation = check_against_exhaustive_search(data)
    assert explanation.summary.startswith(
        "The output cannot be made in 450 min while 'P1/010' and 'P1/020' must share a unit."
    )
    assert [reason.path for reason in explanation.conflict if reason.path[0] == "rules"] == [("rules", 1)]


def test_feeds_that_do_not_meet_are_both_named():
    data = plates([{}, {"feed": [30, 40]}]) | {"rules": [{"kind": "same_module", "operations": ["P1/010", "P1/020"]}]}
    explanation = check_against_exhaustive_search(data)
    assert explanation.summary.startswith("P1/020 holds back any stroke that it shares: it allows 40 mm/min")
    assert explanation.conflict[-1].text == "'P1/020' allows a feed of at most 40 mm/min"
    assert remedies_of(explanation)[0] == "Feasible with a higher feed: P1/020 at 50 mm/min instead of 40"


@pytest.mark.parametrize("seed", [0, 2, 4])
def test_a_planted_cause_is_named(seed):
    cause = planted(seed, parts=1, operations=10)
    assert is_named(cause, solve(cause.data).explanation)


@pytest.mark.parametrize(
    "kinds",
    [("same_unit", "different_unit"), ("same_position", "different_position"), ("same_unit", "different_position")],
)
def test_opposite_rules_need_no_search(kinds):
    data = plates([{}, {}]) | {"rules": [{"kind": kind, "operations": ["P1/010", "P1/020"]} for kind in kinds]}
    assert Instance(solver.parse_problem(data)).breaks_a_rule
    assert costs_on_time(as_data(solver.parse_problem(data))) == []


def test_a_conflict_is_told_in_the_users_words():
    data = two_covers()
    data["rules"].append({"kind": "same_module", "operations": ["A-drill", "A-tap"]})
    solution = solve(data)
    assert solution.status == "infeasible" and "cost" not in solution.to_json()
    assert [reason.text for reason in solution.explanation.conflict] == [
        "'A-drill' and 'A-tap' must share a module",
        "'A-drill' must come before 'A-chamfer'",
        "'A-chamfer' must come before 'A-tap'",
    ]
    assert solution.explanation.summary.startswith("These demands cannot all be met: 'A-drill' and 'A-tap' must share")
    assert [remedy.path for remedy in solution.explanation.remedies] == [("rules", 3)]


def test_remedies_are_the_least_that_helps():
    assert "Feasible with 5.1 % more time (210.2 min)" in remedies_of(solve(two_covers(available_time=200)).explanation)
    small = two_covers(machine=two_covers()["machine"] | {"positions": 1, "max_turret_modules": 2})
    texts = remedies_of(solve(small).explanation)
    assert {"Feasible with 2 positions", "Feasible with turrets of up to 3 modules"} <= set(texts)


def test_searches_that_run_out_of_time_say_so(monkeypatch):
    monkeypatch.setattr("solver.search.infeasibility.deciding._for_at_most", lambda *_: iter(()))
    explanation = solve(plates(NEIGHBOURS, spindle_spacing=32)).explanation
    assert (explanation.remedies, explanation.causes) == ((), ())
    assert explanation.remedies_cut_short and explanation.conflict_cut_short


def test_nothing_found_is_not_called_impossible():
    solution = solve(two_covers(available_time=210), method="heuristic", starts=2)
    assert (solution.status, solution.explanation.conflict) == ("unknown", ())
    assert "does not prove" in solution.explanation.summary
