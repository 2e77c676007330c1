import pytest

from tests.support.repository import save_again, store_worked_solution
from tests.support.reviews import set_policy

REVIEWS = "/api/v1/reviews/"


def post(client, address, **data):
    return client.post(address, data, content_type="application/json")


def test_submit_and_approve(api_as, variant, designer, approver):
    created = post(api_as(designer), REVIEWS, variant=variant.pk)
    assert (created.status_code, created.json()["state"]) == (201, "open")
    assert post(api_as(designer), REVIEWS, variant=variant.pk).status_code == 409

    address = f"{REVIEWS}{created.json()['id']}/"
    assert api_as(designer).post(f"{address}approve/").status_code == 403
    assert api_as(approver, read_only=True).post(f"{address}approve/").status_code == 403
    approved = api_as(approver).post(f"{address}approve/").json()
    assert (approved["state"], approved["approval_count"], approved["cost"]) == ("approved", 1, 14)
    assert approved["decisions"][0]["problem_hash"] == variant.version.problem_hash
    assert approved == api_as(designer).get(address).json()
    for step in ("approve", "reject"):
        assert post(api_as(approver), f"{address}{step}/", comment="Again.").status_code == 409


def test_a_rejection_needs_its_comment(api_as, review, approver):
    address = f"{REVIEWS}{review.pk}/reject/"
    assert post(api_as(approver), address).json()["faults"][0]["path"] == ["comment"]
    assert post(api_as(approver), address, comment="Too slow.").json()["state"] == "rejected"


def test_withdraw(api_as, review, designer):
    assert post(api_as(designer), f"{REVIEWS}{review.pk}/withdraw/").json()["state"] == "withdrawn"


def test_self_approval_is_refused_or_shown(api_as, variant, admin):
    client = api_as(admin)
    address = f"{REVIEWS}{post(client, REVIEWS, variant=variant.pk).json()['id']}/approve/"
    assert post(client, address).status_code == 403
    set_policy(admin, self_approval_allowed=True)
    assert post(client, address).json()["decisions"][0]["is_self_approval"] is True


def test_only_a_variant_that_meets_the_output_is_taken(api_as, version, designer):
    what_if = store_worked_solution(save_again(designer, version, available_time=200), what_if=True)
    for given in (what_if.pk, 0, 10**30, None, True, "one", [1], {}):
        response = post(api_as(designer), REVIEWS, variant=given)
        assert (response.status_code, response.json()["faults"][0]["path"]) == (400, ["variant"]), given


def test_comments_come_oldest_first(api_as, review, designer, approver):
    address = f"{REVIEWS}{review.pk}/comments/"
    for user, text in [(approver, "Why a turret?"), (designer, "It saves a position.")]:
        assert post(api_as(user), address, text=text).status_code == 201
    assert post(api_as(designer), address, text=" ").status_code == 400
    assert [row["author"] for row in api_as(designer).get(address).json()["results"]] == ["approver", "designer"]


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("state=open", 1),
        ("state=approved", 0),
        ("waiting_for_me=true", 1),
        ("waiting_for_me=false", 0),
        ("design=0", 0),
    ],
)
def test_filters(query, count, api_as, review, approver):
    assert len(api_as(approver).get(f"{REVIEWS}?{query}").json()["results"]) == count
