import click
from django.core.management import execute_from_command_line

from rtmweb.database.presence import stay_present
from rtmweb.startup import start_django


@click.command(context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
def command(arguments: tuple[str, ...]) -> None:
    """Run a Django command, like manage.py in a checkout.

    For example: rtm manage changepassword admin
    """
    start_django()
    stay_present()
    execute_from_command_line(["rtm manage", *arguments])
