import copy
import json
from random import Random

import pytest

import solver
from solver import limits
from tests.solver.support import two_covers


def refusal(content):
    with pytest.raises(solver.InvalidInput) as caught:
        solver.load_problem(content if isinstance(content, bytes) else json.dumps(content).encode())
    return [str(fault) for fault in caught.value.faults]


def test_every_fault_comes_at_once_by_the_users_own_ids():
    data = two_covers(rule=[])
    drill, chamfer, tap, bore = data["parts"][0]["operations"]
    drill["feed"], chamfer["stroke"], tap["stroke"], bore["side"] = [100, 60], float("nan"), -20, "topp"
    data["parts"][1]["operations"][2]["id"] = "A-bore"
    data["precedence"] += [{"before": "A-tap", "after": "A-drill"}, {"before": "A-tap", "after": "B-deep"}]
    data["batches"][0]["sequence"][0] = "C"
    told = "\n".join(refusal(data))
    for words in [
        "unknown key 'rule'; did you mean 'rules'?",
        "part 'A', operation 'A-drill', feed: the range is reversed",
        "operation 'A-chamfer', stroke: must be a finite number",
        "operation 'A-tap', stroke: must not be negative",
        "unknown side 'topp'; did you mean 'top'?",
        "duplicate operation id 'A-bore'",
        "unknown operation 'B-drill'",
        "A-chamfer → A-tap",
        "must belong to one part",
        "batch 'week', sequence, entry 1: unknown part 'C'",
    ]:
        assert words in told


def test_a_price_too_small_to_count_with_is_refused():
    data = two_covers()
    data["machine"]["costs"]["turret"] = 1e-300
    assert refusal(data) == ["machine, costs, turret: must be 0, or at least 1e-12"]


def test_pins_are_validated():
    pins = {
        "orientations": [{"part": "B", "orientation": "front-up"}],
        "operations": [{"operation": "A-tap", "position": 3}, {"operation": "Z", "position": 1}],
        "equipment": [{"position": 1, "direction": "vertical", "modules": 4}] * 2,
    }
    told = "\n".join(refusal(two_covers(pins=pins)))
    for words in ["unknown orientation 'front-up'", "at most 2", "unknown operation 'Z'", "at most 3", "duplicate pin"]:
        assert words in told


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_any_unicode_encoding_reads_the_same(encoding):
    data = two_covers(name="Крышки 蓋")
    assert solver.load_problem(json.dumps(data, ensure_ascii=False).encode(encoding)).to_json() == data


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b" ", "is empty"),
        (b'{"a": 1,\n:', "line 2, column 1: this is not valid JSON"),
        (b"[]", "must be a JSON object"),
        (b"[" * 100_000, "nested deeper than the limit of 16"),
        (b'{"name": "\xcf\xf0"}', "save the file as UTF-8"),
        (b'{"format": "rtm-solution/1"}', "'rtm-problem/1' is needed here"),
        (b'{"rules": [], "rules": []}', "the key 'rules' is given twice"),
        (b'{"a": ' + b"9" * 5000 + b"}", "thousands of digits"),
        (b" " * (limits.FILE_BYTES + 1), "limit of 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_is_told_why(content, words):
    assert words in refusal(content)[0]


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"machine": {"positions": 33}}, "32 positions"),
        ({"machine": {"max_turret_modules": 25}}, "24 modules"),
        ({"parts": [{}] * 101}, "100 parts"),
        ({"parts": [{"operations": [{}] * 5001}]}, "5,000 operations"),
        ({"rules": [{}] * 50_001}, "50,000 rules"),
        ({"batches": [{"sequence": ["A"] * 1001}]}, "1,000 places in a sequence"),
    ],
)
def test_an_oversized_problem_is_refused_with_its_limit_alone(changes, limit):
    [fault] = refusal(two_covers(**changes))
    assert fault.endswith(f"past the limit of {limit}")


def test_no_value_in_any_place_crashes_the_reader():
    random, refused = Random(0), 0
    odd = [None, True, -1, 0, 1.5, 10**400, "", "x", "\0", "\ud800", [], [[]], [None], {}, {"id": []}, {"\ud800": 1}]
    pins = {
        "orientations": [{"part": "A", "orientation": "top-up"}],
        "operations": [{"operation": "A-tap", "position": 1}],
    }
    for _ in range(1500):
        data = node = copy.deepcopy(two_covers(pins=pins))
        while True:
            key = random.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not isinstance(node[key], dict | list) or random.random() < 0.25:
                break
            node = node[key]
        node[key] = random.choice(odd)
        try:
            solver.load_problem(json.dumps(data).encode())
        except solver.InvalidInput as error:
            refused += bool(str(error).encode())
    assert refused > 1200


def test_warnings_name_shared_fixtures_and_idle_parts():
    def warnings(sequence):
        problem = solver.parse_problem(two_covers(batches=[{"id": "week", "sequence": sequence, "repeats": 1}]))
        return [warning.place for warning in solver.problem_warnings(problem)]

    assert warnings(["A", "B", None, "A", None, "B"]) == []
    assert warnings(["A", "B"]) == ["batch 'week'"]
    assert warnings(["A", None]) == ["part 'B'"]
