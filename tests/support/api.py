"""Calling the API in tests, and a repository with rows of every resource."""

from tests.cast import make_user
from tests.support.machines import finish, machine, roomy_covers
from tests.support.repository import import_design, save_again

ROOT = "/api/v1/"
ERROR_KEYS = ["code", "detail", "faults"]
PLATFORM = {
    "positions": 4, "max_turret_modules": 4, "advance_time": 0.1, "turret_index_time": 0.05, "table_index_time": 0.2,
    "turret_cost": 5, "turret_module_cost": 2, "spindle_head_cost": 3, "vertical_span_cost": 1,
}  # fmt: skip
DRILL = {"code": "D6", "process": "drill", "diameter": 6, "feed_min": 60, "feed_max": 120, "depth": 20}


class Api:
    """`api.get("designs/")` gives the body, and fails unless the status is the one expected."""

    def __init__(self, client):
        self.client = client

    def get(self, route, status=200):
        return self._body(self.client.get(route if "://" in route else ROOT + route), status)

    def rows(self, route):
        """Of all pages."""
        page = self.get(route)
        return page["results"] + (self.rows(page["next"]) if page["next"] else [])

    def ids(self, route):
        return [row["id"] for row in self.rows(route)]

    def file(self, route):
        response = self.client.get(ROOT + route)
        assert response.status_code == 200, response.content
        return response.getvalue()

    def post(self, route, status=200, /, **body):
        return self.send("post", route, status, **body)

    def patch(self, route, status=200, /, **body):
        return self.send("patch", route, status, **body)

    def send(self, method, route, status, /, **body):
        return self._body(getattr(self.client, method)(ROOT + route, body, content_type="application/json"), status)

    def upload(self, route, status=200, /, **form):
        return self._body(self.client.post(ROOT + route, form), status)

    @staticmethod
    def _body(response, status):
        assert response.status_code == status, response.content
        assert status < 400 or list(response.json()) == ERROR_KEYS
        return response.json() if response.content else None


def paths(error):
    return [fault["path"] for fault in error["faults"]]


def add_rows_of_everything(admin, number):
    """The first review of each call is approved, and the second stays open. Webhooks must be off or have no worker."""
    from designs.accounts import roles
    from designs.catalogue.libraries import saving
    from designs.catalogue.platforms import saving as platforms
    from designs.models import FitCheck, Mail
    from designs.reviews import deciding
    from designs.variants import storing
    from designs.webhooks import managing

    designer, approver = make_user(f"designer-{number}", "designer"), make_user(f"approver-{number}", "approver")
    roles.issue_token(admin, admin, f"Token {number}")
    Mail.objects.create(recipient=designer, address=designer.email, subject=f"Mail {number}")
    receiver = {"name": f"Receiver {number}", "url": "https://receiver.invalid/", "events": ["run.finished"]}
    managing.create_webhook(admin, receiver)
    route = {"name": "Hole", "steps": [{"type": "D6"}]}
    saving.create_library(designer, {"name": f"Library {number}", "types": [DRILL], "routes": [route]})
    platforms.create_platform(designer, PLATFORM | {"name": f"Platform {number}"})

    problem = roomy_covers()
    problem["parts"][0]["name"] = f"Cover {number}"
    first = import_design(designer, problem, name=f"Covers {number}").latest_version
    FitCheck.objects.create(revision=first.parts.first().revision, author=designer, quantity=number)
    found = finish(first.runs.get(), 12, lower_bound=12).best_variant
    deciding.approve(approver, deciding.submit(designer, found))
    second = save_again(designer, first, "More time", available_time=1200)
    review = deciding.submit(designer, storing.store_variant(None, second, machine(14), run=second.runs.get()))
    deciding.add_comment(approver, review, "Why a turret?")
