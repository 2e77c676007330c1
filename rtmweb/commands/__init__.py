"""One module per `rtm` command, named after it, each with a click command called `command`."""
