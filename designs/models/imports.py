"""Files on their way in, and the STEP models and hole tables that parts were imported from.

Database triggers refuse to change a `HoleFile` or a `HoleImport`.
"""

from django.core.files.base import ContentFile
from django.db import models
from django.http import QueryDict
from django.urls import reverse

from designs.models.accounts import User
from designs.models.base import Timestamped
from designs.models.catalogue import PartRevision
from designs.models.libraries import Library


class UploadKind(models.TextChoices):
    PROBLEM = "problem"
    PARTS = "parts"
    LIBRARY = "library"
    HOLES = "holes"


class Upload(Timestamped):
    """A file waits here between its preview and its import."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=16, choices=UploadKind.choices)
    name = models.TextField()
    content = models.BinaryField()
    # Of a STEP model, once it is read: its holes, or the refusal.
    reading = models.JSONField(null=True)
    # Set by the import, so that a second click leads to its result instead of importing again.
    result_url = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self, query: QueryDict | None = None) -> str:
        return reverse(
            "hole-preview" if self.kind == UploadKind.HOLES else "import-preview", args=[self.pk], query=query
        )

    def as_file(self) -> ContentFile:
        return ContentFile(bytes(self.content), self.name)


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
