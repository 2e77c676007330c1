"""The one error that the commands print without a traceback."""

import click


class SetupError(click.ClickException):
    """Something the operator has to put right. The message says what, and holds no secret."""

    exit_code = 2
