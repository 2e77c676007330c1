"""Reading a user's model or hole table. A server reads only a few models at once, and an upload's only once."""

import threading
from collections.abc import Generator, Iterator
from contextlib import closing

from django.core.files import File

from designs.accounts.roles import require_role
from designs.common.errors import Conflict
from designs.imports.preview import file_bytes, file_name
from designs.models import Role, Upload, User
from solver import InvalidInput
from solver.holes.features import PartHoles, refuse
from solver.holes.model_process import is_step, result_of
from solver.holes.reading import is_model, read_holes, read_model_in_stages
from solver.holes.tables.rows import HoleTableOptions, is_hole_table

MODELS_AT_ONCE = 2
LONGEST_WAIT_SECONDS = 20

_readers = threading.BoundedSemaphore(MODELS_AT_ONCE)


def holds_holes(file: File, encoding: str = "") -> bool:
    """Whether this is a model or a hole table, and not a table of operations."""
    content = file_bytes(file)
    return is_model(content, file_name(file).name) or is_hole_table(content, HoleTableOptions(encoding=encoding))


def holes_in(file: File, options: HoleTableOptions) -> PartHoles:
    """Raises `InvalidInput`, or `Conflict` while the server is busy with other models."""
    content = file_bytes(file)
    return result_of(_in_turn(content)) if is_step(content) else read_holes(content, file_name(file).name, options)


def is_waiting_to_be_read(upload: Upload) -> bool:
    return upload.reading is None and is_step(bytes(upload.content[:4096]))


def read_upload(user: User, upload: Upload) -> Iterator[str]:
    """Gives each stage as it begins, and then keeps the holes, or the refusal, with the upload."""
    require_role(user, Role.DESIGNER)
    if is_waiting_to_be_read(upload):
        try:
            part = yield from _in_turn(bytes(upload.content))
            upload.reading = {"part": part.model_dump(mode="json")}
        except InvalidInput as error:
            upload.reading = {"refusal": error.faults[0].message}
        Upload.objects.filter(pk=upload.pk, result_url="").update(reading=upload.reading)


def holes_of_upload(upload: Upload, options: HoleTableOptions) -> PartHoles:
    if upload.reading is None:
        return holes_in(upload.as_file(), options)
    if "refusal" in upload.reading:
        refuse(upload.reading["refusal"])
    return PartHoles.model_validate(upload.reading["part"])


def _in_turn(content: bytes) -> Generator[str, None, PartHoles]:
    if not _readers.acquire(timeout=LONGEST_WAIT_SECONDS):
        raise Conflict("The server is busy reading other models. Try again in a minute.")
    try:
        with closing(read_model_in_stages(content)) as stages:
            return (yield from stages)
    finally:
        _readers.release()
