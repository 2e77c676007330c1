"""Fills a repository with synthetic families: one is made through the services, and SQL copies it.

A family is a design with 5 parts of 24 operations, 10 versions with a run each, 50 variants and 3 reviews.
"""

from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone

import solver
from designs.accounts.roles import create_user
from designs.catalogue import starters
from designs.catalogue.parts import saving, type_uses
from designs.imports.problems import import_problem
from designs.models import Mail, Run, RunStage, StageName, User, Version
from designs.reviews import deciding
from designs.variants.storing import store_variant
from designs.versions.building import draft_of
from designs.versions.editing import save_draft
from designs.webhooks import managing
from solver.generator import generate

PARTS, VERSIONS, VARIANTS = 5, 10, 5
NOT_COPIED = {
    "user", "apitoken", "identity", "library", "operationtype", "route", "routestep", "platform", "reviewpolicy",
    "webhook", "worker", "formerkey", "requestcount", "upload",
}  # fmt: skip
NUMBERED = {("part", "code"), ("part", "name"), ("design", "name"), ("auditevent", "subject_label")}


def make_family() -> User:
    """Returns an admin."""
    settings.RTM_WEBHOOKS = False  # Deliveries are then only logged.
    admin, designer, approver = (create_user(None, role, [role]) for role in ("admin", "designer", "approver"))
    managing.create_webhook(admin, {"name": "ERP", "url": "https://erp.invalid/", "events": ["review.decided"]})
    Mail.objects.create(recipient=approver, address="approver@example.com", subject="Review", sent_at=timezone.now())
    starters.add_starter_platform(designer)
    types = list(starters.add_starter_library(designer).types.all())

    problem = generate(PARTS, slack=1.5)
    machines = _machines(problem)
    version = import_problem(designer, problem, name="Housings").latest_version
    assert version
    for used in version.parts.all()[:2]:
        content = saving.content_of(used.revision)
        followed = {operation["id"]: types[n % len(types)] for n, operation in enumerate(content["operations"])}
        type_uses.link(used.revision.part, content, followed)
    for number in range(1, VERSIONS + 1):
        if number > 1:
            draft = draft_of(version).replace(available_time=problem.available_time + number)
            version = save_draft(designer, version, draft, message=f"Allowed {number} more minutes")
        best = _finish_run(version, machines)
        if number in (4, 8, 10):
            review = deciding.submit(designer, best, "Please look at the turrets.")
            deciding.add_comment(approver, review, "Is the second turret needed?")
            if number < VERSIONS:
                deciding.approve(approver, review)
    revision = version.parts.all()[0].revision
    saving.revise_part(designer, revision.part, saving.content_of(revision) | {"name": "Housing"}, base=1)
    return admin


def _machines(problem: solver.Problem) -> list[solver.Design]:
    found: list[solver.Design] = []
    for seed in range(100):
        design = solver.solve(problem, solver.Settings(method="heuristic", starts=1, alternatives=0, seed=seed)).design
        if design and design not in found:
            found.append(design)
        if len(found) == VARIANTS:
            return found
    raise RuntimeError("The heuristic found too few different machines.")


def _finish_run(version: Version, machines: list[solver.Design]) -> Any:
    run, problem = version.runs.get(), version.load_problem()
    for machine in machines:
        store_variant(None, version, machine, run=run, problem=problem, label="Another machine")
    best, now = version.variants.best(), timezone.now()
    assert best
    run.stages.all().delete()
    done = {"run": run, "state": "done", "attempt": 1, "seconds": 5, "best_cost": best.cost}
    RunStage.objects.bulk_create(RunStage(name=name, queue=run.queue, **done) for name in StageName.values)
    progress = [[second, best.cost + 20 - second, None] for second in range(1, 21)]
    outcome = {"state": "finished", "status": "feasible", "best_variant": best, "best_cost": best.cost}
    Run.objects.filter(pk=run.pk).update(**outcome, attempts=1, progress=progress, started_at=now, finished_at=now)
    return best


class Copier:
    """Make it when the repository has just the first family. Copy k has the same ids plus k times a table's `span`."""

    def __init__(self) -> None:
        tables = apps.get_app_config("designs").get_models(include_auto_created=True)
        self.spans: dict[type[Model], int] = {
            table: last.pk
            for table in tables
            if table._meta.model_name not in NOT_COPIED and (last := table._default_manager.order_by("pk").last())
        }
        self.families = 1

    def grow_to(self, families: int) -> None:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET LOCAL session_replication_role = replica")  # No triggers, and no checks of keys.
            for table in self.spans:
                if self.families == 1 and hasattr(table, "updated_at"):
                    cursor.execute(f"UPDATE {table._meta.db_table} SET {self._a_year_ago(table)}")
                cursor.execute(self._copying(table), [self.families, families - 1])
                name = table._meta.db_table
                cursor.execute(f"SELECT setval(pg_get_serial_sequence('{name}', 'id'), max(id)) FROM {name}")
        self.families = families
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
            cursor.execute("CHECKPOINT")

    def _a_year_ago(self, table: type[Model]) -> str:
        moments = [field.column for field in table._meta.concrete_fields if _is_moment(field)]
        return ", ".join(f"{column} = {column} - interval '1 year'" for column in moments)

    def _copying(self, table: type[Model]) -> str:
        fields = [field for field in table._meta.concrete_fields if not field.generated]
        columns = ", ".join(f'"{field.column}"' for field in fields)
        values = ", ".join(self._value(table, field) for field in fields)
        family = f"(SELECT * FROM {table._meta.db_table} WHERE id <= {self.spans[table]} ORDER BY id) AS family"
        source = f"generate_series(%s::int, %s::int) AS k, {family}"
        return f"INSERT INTO {table._meta.db_table} ({columns}) SELECT {values} FROM {source} ORDER BY k, id"

    def _value(self, table: type[Model], field: Any) -> str:
        column = f'"{field.column}"'
        if field.primary_key or field.related_model in self.spans:
            return f"{column} + k * {self.spans[field.related_model or table]}"
        if (table._meta.model_name, field.name) in NUMBERED:
            return f"{column} || ' ' || k"
        if field.name == "subject_id":
            spans = " ".join(f"WHEN '{each._meta.model_name}' THEN {span}" for each, span in self.spans.items())
            return f"{column} + k * CASE subject_type {spans} ELSE 0 END"
        return f"{column} + k * interval '4 hours'" if _is_moment(field) else column


def _is_moment(field: Any) -> bool:
    return field.get_internal_type() == "DateTimeField"
