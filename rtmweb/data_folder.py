"""The folder that holds the embedded database, generated secrets and automatic backups."""

import os
import secrets
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import platformdirs

from rtmweb.errors import SetupError


def data_folder() -> Path:
    """`RTM_DATA`, or the user's data directory. It may not exist yet."""
    return Path(os.environ.get("RTM_DATA") or platformdirs.user_data_dir("rtm")).expanduser().absolute()


def create_data_folder(folder: Path) -> None:
    """Make a missing folder private. An existing one keeps its permissions."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable(folder, error) from error


def remembered(file: Path, first_value: Callable[[], str] = lambda: secrets.token_urlsafe(48)) -> str:
    """The text of a private file that is written on first use; by default, a new secret."""
    try:
        if not file.exists():
            create_data_folder(file.parent)
            # Linking a finished file into place gives processes that start together the same value.
            with tempfile.NamedTemporaryFile("w", dir=file.parent) as draft:
                draft.write(first_value())
                draft.flush()
                os.fsync(draft.fileno())
                with suppress(FileExistsError):
                    os.link(draft.name, file)
        return file.read_text().strip()
    except OSError as error:
        raise _unusable(file.parent, error) from error


def _unusable(folder: Path, error: OSError) -> SetupError:
    return SetupError(f"Cannot use the data folder {folder}: {error.strerror}. Set RTM_DATA to a folder of your own.")
