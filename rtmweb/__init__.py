"""The process around the product: settings, URLs, the `rtm` command and the embedded database."""
