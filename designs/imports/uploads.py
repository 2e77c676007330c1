"""Keeping a user's file between its preview and its import."""

from collections.abc import Callable
from datetime import timedelta

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from designs.accounts.roles import require_role
from designs.common.errors import Invalid
from designs.imports.preview import file_bytes, file_name
from designs.models import Role, Upload, UploadKind, User
from solver import InvalidInput
from solver.formats.json_text import refuse_if_oversized

KEPT_FOR = timedelta(days=1)
KEPT_PER_USER = 10


@transaction.atomic
def keep_upload(user: User, kind: UploadKind, file: File) -> Upload:
    """Also forgets the uploads that are old, and this user's beyond the newest few."""
    require_role(user, Role.DESIGNER)
    try:
        refuse_if_oversized(file.size)
    except InvalidInput as error:
        raise Invalid(error.faults) from error
    upload = Upload.objects.create(user=user, kind=kind, name=file_name(file).name, content=file_bytes(file))
    surplus = Upload.objects.filter(user=user).order_by("-pk").values("pk")[KEPT_PER_USER:]
    (Upload.objects.filter(pk__in=surplus) | Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)).delete()
    return upload


@transaction.atomic
def use_upload(upload: Upload, apply: Callable[[File], str]) -> str:
    """The address of the result, which `apply` gives. However often this is called, it applies the file once."""
    stored = Upload.objects.select_for_update().filter(pk=upload.pk)
    if done := stored.values_list("result_url", flat=True).first():
        return done
    result_url = apply(upload.as_file())
    stored.update(result_url=result_url, content=b"", reading=None, updated_at=timezone.now())
    return result_url
