"""The `rtm` command."""

import atexit
import gc
import importlib
import os
import pkgutil

import click

from rtmweb import commands
from rtmweb.errors import SetupError

POSIX_MODULES = {"fcntl", "pwd"}


class LazyCommands(click.Group):
    """Imports only the command that is called, so `rtm solve` never pays for Django."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__) if module.name[0] != "_")

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        # Imports make so many lasting objects that collecting would be a good part of starting and ending.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
        # The matrices are small, and numpy's idle threads would spin on the cores that the search needs.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        try:
            return importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        except ModuleNotFoundError as error:
            if error.name not in POSIX_MODULES:
                raise
            return _needing_posix(cmd_name)


def _needing_posix(name: str) -> click.Command:
    """Stands in for a command of the repository on Windows."""

    @click.command(name, help="Not on Windows itself: use WSL.", context_settings={"ignore_unknown_options": True})
    @click.argument("arguments", nargs=-1)
    def command(arguments: tuple[str, ...]) -> None:
        raise SetupError(f"`rtm {name}` does not run on Windows itself: use WSL, the Windows Subsystem for Linux.")

    return command


@click.group(cls=LazyCommands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="rtm")
def main() -> None:
    """Design rotary transfer machines."""
