"""What models of several subjects share."""

from django.db import models

from designs.models import text_lookups  # noqa: F401 (importing it registers them)

NAME_LENGTH = 200


class Timestamped(models.Model):
    """`QuerySet.update()` and `save(update_fields=...)` must name `updated_at` themselves."""

    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    updated_at = models.DateTimeField(auto_now=True, db_index=True)

    class Meta:
        abstract = True


class Archivable(Timestamped):
    """Versions and reviews may refer to it, so it is hidden instead of deleted."""

    archived_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def is_archived(self) -> bool:
        return self.archived_at is not None


def finite_from_zero(*fields: str) -> models.Q:
    """PostgreSQL sorts NaN above infinity, so the upper bound shuts out both."""
    bounds = [{f"{field}__gte": 0, f"{field}__lte": 1e300} for field in fields]
    return models.Q(*(bound for pair in bounds for bound in pair.items()))
