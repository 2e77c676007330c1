"""A small synthetic repository with something of everything, for the tests of backups and upgrades.

`python -m tests.support.whole_repository` saves it as the sample backup of this release.
"""

import importlib
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path

SAMPLE_BACKUPS = Path(__file__).parents[1] / "fixtures" / "backups"
AWKWARD_TEXT = "Крышка «盖» \\N\ttab\nline \\. 'quoted' <b>"


def fill_repository():
    from django.core.files.base import ContentFile

    from designs.accounts import identities, roles
    from designs.catalogue import starters
    from designs.economics.assumptions import save_assumptions
    from designs.economics.more_output import start_search, stop_search
    from designs.imports.holes.importing import import_holes
    from designs.imports.holes.planning import HoleOptions
    from designs.reviews import deciding
    from designs.runs.fit_checks import start_fit_check
    from designs.variants.quotations import quote
    from designs.versions.retrofits import use_as_built
    from designs.webhooks import managing
    from solver.appraisal.economics import Assumptions
    from tests.cast import make_user
    from tests.support.catalogue import holes_library, part_from_library
    from tests.support.machines import finish, roomy_covers
    from tests.support.repository import import_design, save_again
    from tests.support.reviews import set_policy, submit_machine

    admin, designer, approver = (make_user(role, role) for role in ["admin", "designer", "approver"])
    roles.issue_token(designer, designer, "reports", read_only=True)
    identities.connect(designer, identities.Claims("https://login.example.com", "4711", "designer", ""))
    starters.add_starter_platform(admin)
    part_from_library(designer, library := holes_library(designer))
    import_holes(designer, ContentFile("x,y,size\n0,0,⌀7 ↧ 20\n".encode(), "plate.csv"), HoleOptions(library=library))
    hook = {"name": "Switched off", "url": "http://127.0.0.1/hook", "events": ["review.decided"]}
    managing.create_webhook(admin, hook | {"active": False, "allow_private": True})
    set_policy(admin, self_approval_allowed=True)

    first = import_design(designer, roomy_covers()).latest_version
    finish(first.runs.get(), 14)
    deciding.approve(approver, submit_machine(designer, first, 14))
    second = save_again(designer, first, message=AWKWARD_TEXT, available_time=1000.000000001)
    deciding.reject(approver, submit_machine(designer, second, 20), "Two turrets are too many.")
    review = submit_machine(designer, second, 12)
    deciding.add_comment(approver, review, AWKWARD_TEXT)
    deciding.approve(approver, review, "Supersedes the first.")
    tried = start_fit_check(designer, second.parts.first().revision, 10, [review.variant_id])
    finish(tried.machines.get().run)
    use_as_built(designer, review.variant, base=second)
    save_assumptions(designer, second.design, Assumptions(hourly_rate=60, outputs_per_year=250, years=8), base=0)
    start_search(designer, review.variant, upgrade=True)
    stop_search(designer, review.variant, upgrade=True)
    quote(designer, review.variant, base=None, price=Decimal("480000.50"), currency="€", exclusions=AWKWARD_TEXT)


if __name__ == "__main__":
    importlib.import_module("tests.settings")  # a throw-away data folder
    from rtmweb.backup.writing import write_backup
    from rtmweb.startup import open_repository

    open_repository()
    fill_repository()
    SAMPLE_BACKUPS.mkdir(exist_ok=True)
    file = SAMPLE_BACKUPS / f"rtm-{version('rtm')}.zip"
    print(f"{file}: {write_backup(file).describe()}")
