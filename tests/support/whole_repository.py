"""A small synthetic repository with something of everything, for the tests of backups and upgrades."""

from designs.services import accounts, demo, identities
from tests.cast import make_user
from tests.support.repository import import_design, save_again, store_worked_solution

AWKWARD_TEXT = "Крышка «盖» \\N\ttab\nline \\. 'quoted' <b>"


def fill_repository():
    designer = make_user("designer", "designer")
    make_user("approver", "approver")
    accounts.issue_token(designer, designer, "reports", read_only=True)
    identities.connect(designer, identities.Claims("https://login.example.com", "4711", "designer", ""))
    demo.load_demo(designer)
    first = import_design(designer).latest_version
    store_worked_solution(first)
    second = save_again(designer, first, message=AWKWARD_TEXT, available_time=250.000000001)
    store_worked_solution(second)
