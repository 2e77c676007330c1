from tests.cast import PASSWORD
from tests.support.api import paths


def test_an_admin_manages_users(api_of, admin):
    api = api_of(admin)
    user = api.post("users/", 201, username="planner", roles=["designer"], email="planner@example.com")
    route = f"users/{user['id']}/"
    changed = api.patch(route, base=user["updated_at"], roles=["approver"])
    assert (changed["roles"], changed["email"]) == (["approver"], "planner@example.com")
    assert api.patch(route, 409, base=user["updated_at"], roles=[])["code"] == "stale"
    assert api.ids("users/?role=approver") == [user["id"]]
    assert "/password/set/" in api.post(f"{route}password-link/")["link"]
    assert api.post(f"{route}deactivate/")["is_active"] is False
    assert api.post(f"{route}activate/")["is_active"] is True
    api.post(f"users/{admin.pk}/deactivate/", 409)


def test_people_change_their_own_account(api, designer):
    assert api.patch("account/", first_name="Process")["email"] == designer.email
    assert paths(api.patch("account/", 400, email="new@example.com")) == [["password"]]
    api.post("account/password/", 204, current_password=PASSWORD, new_password="another-long-phrase")
    for _ in range(9):
        api.post("account/password/", 400, current_password=PASSWORD, new_password="another-long-phrase")
    api.post("account/password/", 429, current_password=PASSWORD, new_password="another-long-phrase")


def test_the_policy_holds_for_reviews(api_of, admin, approver, review):
    policy = {"approvals_needed": 2, "self_approval_allowed": False}
    assert (
        api_of(admin).send("put", "review-policy/", 200, **policy) == api_of(approver).get("review-policy/") == policy
    )
    route = f"reviews/{review.pk}/approve/"
    assert api_of(approver).post(route, 409, latest_version=review.version_id + 1)["code"] == "stale"
    assert api_of(approver).post(route, latest_version=review.version_id)["state"] == "open"


def test_the_audit_trail_keeps_accounts_from_others(api_of, admin, viewer, design):
    assert len(api_of(admin).rows("audit/?action=user.created")) == 3
    assert [row["subject_id"] for row in api_of(viewer).rows("audit/?action=user.created")] == [viewer.pk]
    assert {row["actor"] for row in api_of(viewer).rows(f"audit/?design={design.pk}")} == {"designer"}


def test_the_status_shows_what_waits(api_of, admin, design):
    assert sum(queue["waiting"] for queue in api_of(admin).get("status/")["queues"]) == 1
