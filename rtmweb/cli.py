"""The `rtm` command."""

import atexit
import gc
import importlib
import pkgutil

import click

from rtmweb import commands


class LazyCommands(click.Group):
    """Imports only the command that is called, so `rtm solve` never pays for Django."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__) if module.name[0] != "_")

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        # Django and numba make so many lasting objects that collecting would be a good part of starting and ending.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
        return importlib.import_module(f"{commands.__name__}.{cmd_name}").command


@click.group(cls=LazyCommands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="rtm")
def main() -> None:
    """Design rotary transfer machines."""
