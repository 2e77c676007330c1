"""The STEP models and hole tables that parts were imported from. Database triggers refuse to change either table."""

from django.db import models
from django.urls import reverse

from designs.models.base import Timestamped
from designs.models.catalogue import PartRevision
from designs.models.libraries import Library


class HoleFile(models.Model):
    """Stored once, however many revisions come from it."""

    digest = models.CharField(max_length=64, unique=True)
    content = models.BinaryField()


class HoleImportQuerySet(models.QuerySet["HoleImport"]):
    def behind(self, revision: PartRevision) -> "HoleImport | None":
        """The last import up to this revision, which may have been edited by hand since."""
        earlier = self.filter(revision__part=revision.part_id, revision__number__lte=revision.number)
        return earlier.select_related("revision", "file", "library").defer("file__content").order_by("pk").last()


class HoleImport(Timestamped):
    """`generated` is the content that followed from the holes, and `codes` has its operations by hole and role."""

    revision = models.ForeignKey(PartRevision, models.PROTECT, related_name="hole_imports")
    file = models.ForeignKey(HoleFile, models.PROTECT, related_name="+")
    name = models.TextField()
    library = models.ForeignKey(Library, models.PROTECT, related_name="+")
    choices = models.JSONField()
    holes = models.JSONField()
    notes = models.JSONField()
    generated = models.JSONField()
    codes = models.JSONField()

    objects = HoleImportQuerySet.as_manager()

    def get_download_url(self) -> str:
        return reverse("revision-model", args=[self.revision_id])

    def copy_to(self, revision: PartRevision) -> None:
        """So that a changed model can be imported into a copy of the part."""
        self.pk, self._state.adding, self.revision = None, True, revision
        self.save()
