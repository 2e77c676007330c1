"""Who may use each route. `test_roles` fails for a route, or a method of one, that is missing here."""

from dataclasses import dataclass, field

ADMINS = frozenset({"admin"})
DESIGNERS = ADMINS | {"designer"}
APPROVERS = ADMINS | {"approver"}
USERS = DESIGNERS | APPROVERS | {"viewer"}
PUBLIC = USERS | {"stranger"}


@dataclass(frozen=True)
class Route:
    """`read` is who may GET, and `write` who may use any other method.

    A route's `pk` is the row of `test_roles.rows` that its address names. `data` is sent with each request, where an
    empty one is refused as faulty before the role is looked at. `answer` is an unusual status for those who may.
    """

    read: frozenset[str] | None = None
    write: frozenset[str] | None = None
    data: dict = field(default_factory=dict)
    answer: int | None = None


READ = Route(read=USERS)
DESIGNER_FORM = Route(DESIGNERS, DESIGNERS)
DESIGNER_ACTION = Route(write=DESIGNERS)
ADMIN_PAGE = Route(read=ADMINS)
ADMIN_FORM = Route(ADMINS, ADMINS)
ADMIN_ACTION = Route(write=ADMINS)
READ_AND_DESIGN = Route(USERS, DESIGNERS)

ROUTES = {
    # Accounts. Single sign-on is not set up here, so its routes answer 404.
    "sign-in": Route(PUBLIC, PUBLIC),
    "sign-out": Route(write=USERS),
    "provider-start": Route(PUBLIC, answer=404),
    "provider-return": Route(PUBLIC, answer=404),
    "provider-connect": Route(USERS, answer=404),
    "password-forgotten": Route(PUBLIC, PUBLIC),
    "password-set": Route(PUBLIC, PUBLIC),
    "password-change": Route(write=USERS),
    "account": Route(USERS, USERS),
    "home": READ,
    "home-runs": READ,
    "audit-list": READ,
    # Admin
    "admin-home": ADMIN_PAGE,
    "user-list": ADMIN_PAGE,
    "user-new": ADMIN_FORM,
    "user-detail": ADMIN_FORM,
    "user-activate": ADMIN_ACTION,
    "user-deactivate": ADMIN_ACTION,
    "user-password-link": ADMIN_ACTION,
    "review-policy": ADMIN_FORM,
    "mail-list": ADMIN_PAGE,
    "status": ADMIN_PAGE,
    # Catalogue
    "part-list": READ,
    "part-detail": READ,
    "part-history": READ,
    "part-revision": READ,
    "part-uses": READ,
    "part-diff": READ,
    "part-new": DESIGNER_FORM,
    "part-edit": DESIGNER_FORM,
    "part-copy": DESIGNER_FORM,
    "part-new-operations": DESIGNER_ACTION,
    "part-edit-operations": DESIGNER_ACTION,
    "part-update": DESIGNER_ACTION,
    "part-archive": DESIGNER_ACTION,
    "library-list": READ,
    "library-detail": READ,
    "library-new": DESIGNER_FORM,
    "library-edit": DESIGNER_FORM,
    "library-starter": DESIGNER_ACTION,
    "library-archive": DESIGNER_ACTION,
    "platform-list": READ,
    "platform-detail": READ,
    "platform-new": DESIGNER_FORM,
    "platform-edit": DESIGNER_FORM,
    "platform-copy": DESIGNER_FORM,
    "platform-starter": DESIGNER_ACTION,
    "platform-archive": DESIGNER_ACTION,
    # Imports and exports
    "design-import": DESIGNER_FORM,
    "part-import": DESIGNER_FORM,
    "library-import": DESIGNER_FORM,
    "import-preview": DESIGNER_FORM,
    "workbook-template": READ,
    "version-workbook": READ,
    "parts-sample": READ,
    "parts-export": READ,
    "part-export": READ,
    "library-export": READ,
    # Designs and versions
    "design-list": READ,
    "design-detail": READ,
    "design-history": READ,
    "design-new": DESIGNER_FORM,
    "design-edit": DESIGNER_FORM,
    "design-rename": DESIGNER_FORM,
    "design-archive": DESIGNER_ACTION,
    "design-update": DESIGNER_ACTION,
    "draft-outcomes": DESIGNER_ACTION,
    "draft-parts": Route(read=DESIGNERS),
    "version-detail": READ,
    "version-diff": READ,
    "version-updates": READ,
    "version-variants": READ,
    "version-problem": READ,
    "version-fork": DESIGNER_FORM,
    "version-restore": DESIGNER_ACTION,
    # Runs
    "run-list": READ,
    "run-detail": READ,
    "run-progress": READ,
    "run-start": DESIGNER_FORM,
    "run-cancel": DESIGNER_ACTION,
    "run-retry": DESIGNER_ACTION,
    "run-remedy": DESIGNER_ACTION,
    # Variants
    "variant-detail": READ,
    "variant-sheets": READ,
    "variant-batches": READ,
    "variant-drawing": READ,
    "variant-solution": READ,
    "variant-report": READ,
    "variant-workbook": READ,
    "variant-try": READ,
    "variant-compare": READ,
    "design-compare": READ,
    "variant-keep": DESIGNER_ACTION,
    "variant-pin": DESIGNER_ACTION,
    # Reviews. The designer is the submitter.
    "review-list": READ,
    "review-detail": READ,
    "review-submit": DESIGNER_FORM,
    "review-approve": Route(write=APPROVERS),
    "review-reject": Route(write=APPROVERS),
    "review-withdraw": DESIGNER_ACTION,
    "review-comment": Route(write=DESIGNERS | APPROVERS),
    # API
    "api:schema": READ,
    "api:docs": READ,
    "api:design-list": READ,
    "api:design-detail": READ,
    "api:design-import": DESIGNER_ACTION,
    "api:version-list": READ,
    "api:version-detail": READ,
    "api:version-problem": READ,
    "api:run-list": READ,
    "api:run-detail": READ,
    "api:run-cancel": DESIGNER_ACTION,
    "api:variant-list": READ,
    "api:variant-detail": READ,
    "api:variant-solution": READ,
    "api:review-list": READ_AND_DESIGN,
    "api:review-detail": READ,
    "api:review-approve": Route(write=APPROVERS),
    "api:review-reject": Route(write=APPROVERS),
    "api:review-withdraw": DESIGNER_ACTION,
    "api:review-comments": Route(USERS, DESIGNERS | APPROVERS, data={"text": "A comment."}),
}
