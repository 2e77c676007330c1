#!/usr/bin/env python
"""Django's management commands, on the same database as the `rtm` command."""

import os
import sys

from django.core.management import execute_from_command_line

from rtmweb.errors import SetupError
from rtmweb.startup import embedded_database

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rtmweb.settings")
    try:
        embedded_database()
        execute_from_command_line(sys.argv)
    except SetupError as error:
        error.show()
        sys.exit(error.exit_code)
