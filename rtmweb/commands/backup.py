from pathlib import Path

import click

from rtmweb import environment
from rtmweb.backup.restoring import read_manifest
from rtmweb.backup.writing import write_backup
from rtmweb.data_folder import data_folder
from rtmweb.embedded.cluster import Cluster
from rtmweb.errors import SetupError
from rtmweb.startup import start_django


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def command(file: Path) -> None:
    """Save the whole repository in FILE, also while rtm runs.

    An earlier backup of that name is replaced once the new one is complete.
    """
    if not environment.text("DATABASE_URL") and not Cluster(data_folder()).exists():
        raise SetupError(f"There is no repository in {data_folder()}. Set RTM_DATA or DATABASE_URL.")
    if file.exists() and not (file.is_file() and (file.stat().st_size == 0 or _is_backup(file))):
        raise SetupError(f"{file} exists and is not a backup, so it stays. Choose another name.")
    start_django()
    manifest = write_backup(file)
    click.echo(f"Backed up to {file} ({manifest.describe()}).")


def _is_backup(file: Path) -> bool:
    try:
        read_manifest(file)
    except SetupError:
        return False
    return True
