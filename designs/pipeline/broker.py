"""Actors written outside rtm import these from here."""

from designs.common.broker import send_on_commit

__all__ = ["send_on_commit"]
