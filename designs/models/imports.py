"""A file on its way in: it waits here between its preview and its import."""

from django.core.files.base import ContentFile
from django.db import models
from django.http import QueryDict
from django.urls import reverse

from designs.models.accounts import User
from designs.models.base import Timestamped


class UploadKind(models.TextChoices):
    PROBLEM = "problem"
    PARTS = "parts"
    LIBRARY = "library"
    HOLES = "holes"


class Upload(Timestamped):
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
