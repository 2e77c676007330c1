import pytest

from designs.variants.analysis.proof import claim_about, overrun
from solver import Solution, parse_problem
from tests.support.repository import two_covers


def claim(cost, bound, status="feasible", problem=None, **keys):
    solution = Solution(status=status, cost=cost, lower_bound=bound, **keys)
    return " ".join(str(claim_about(parse_problem(problem or two_covers()), solution)).split())


@pytest.mark.parametrize(
    ("cost", "bound", "words"),
    [
        (106, 100, "At most 6 % above"),
        (1.06, 1, "At most 6 % above"),
        (106.01, 100, "At most 6.1 % above"),
        (1_000_000.01, 1_000_000, "At most 0.1 % above"),
        (20, 10, "At most 100 % above"),
        (14, 13.999, "below a cost of 13.99 "),
        (1, 0.004567, "below a cost of 0.0045 "),
    ],
)
def test_the_gap_is_rounded_up_and_the_bound_down(cost, bound, words):
    assert words in claim(cost, bound)
    assert "No cheaper" not in claim(cost, bound)


@pytest.mark.parametrize("bound", [None, 0])
def test_no_bound_proves_nothing(bound):
    assert claim(14, bound).startswith("Not proved")


@pytest.mark.parametrize("cost", [14, 0])
def test_an_optimum_is_said_plainly(cost):
    assert claim(cost, cost, "optimal").startswith("No cheaper machine exists. ")


def test_a_proof_under_pins_says_so():
    pinned = two_covers() | {"pins": {"orientations": [{"part": "A", "orientation": "top-up"}]}}
    assert claim(14, 14, "optimal", pinned).startswith("No cheaper machine exists with these pins.")
    assert "possible with these pins" in claim(14, 12, problem=pinned)


def test_a_what_if_says_how_far_it_misses_the_output():
    words = claim(9, None, what_if=True, total_time=330, available_time=400)
    assert words.startswith("What-if")
    assert "30 min (10 %) more than the 300 min available" in words


def test_a_near_miss_does_not_read_as_none():
    assert " ".join(overrun(300.0001, 300).split()) == "0.1 min (0.1 %) more"
