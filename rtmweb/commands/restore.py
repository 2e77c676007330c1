from pathlib import Path

import click

from rtmweb.backup.restoring import read_manifest, restore_backup
from rtmweb.startup import start_django


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--overwrite", is_flag=True, help="Replace the repository that is there, after backing it up.")
def command(file: Path, overwrite: bool) -> None:
    """Load a backup. It goes into the embedded database, or the one in DATABASE_URL. Stop rtm first."""
    manifest = read_manifest(file)
    start_django()
    restore_backup(file, overwrite=overwrite)
    click.echo(f"Restored the repository as of {manifest.created_at:%Y-%m-%d %H:%M} UTC ({manifest.describe()}).")
