import secrets
import sys

import click
from django.db import transaction

from rtmweb.errors import SetupError
from rtmweb.startup import open_repository

ROLES = click.Choice(["viewer", "designer", "approver", "admin"], case_sensitive=False)


@click.command()
@click.argument("name")
@click.option(
    "--role", "roles", type=ROLES, multiple=True, required=True, help="May repeat. Admin includes the others."
)
@click.option("--email", default="", help="For notices and password resets.")
@click.option(
    "--token", is_flag=True, help="Ask nothing: print a generated password, and an API token as the last line."
)
def command(name: str, roles: tuple[str, ...], email: str, token: bool) -> None:
    """Create a user, also while rtm runs. Asks for the password, or reads it from a pipe."""
    password = secrets.token_urlsafe(15) if token else _ask_for_password()
    open_repository()
    from designs.accounts import roles as accounts
    from designs.common.errors import Invalid

    try:
        with transaction.atomic():
            user = accounts.create_user(None, name, roles, password=password, email=email)
            secret = accounts.issue_token(None, user, "rtm adduser")[1] if token else None
    except Invalid as error:
        raise SetupError("\n".join(map(str, error.faults))) from error
    click.echo(f"Created {user.username} ({', '.join(user.roles)}).")
    if secret:
        click.echo(f"Password: {password}\nAPI token, shown only now:\n{secret}")


def _ask_for_password() -> str:
    if sys.stdin.isatty():
        return click.prompt("Password", hide_input=True, confirmation_prompt=True)
    if password := sys.stdin.readline().rstrip("\r\n"):
        return password
    raise SetupError("No password given. Run this in a terminal, pipe the password in, or add --token.")
