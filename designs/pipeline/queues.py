"""Actors written outside rtm import these from here."""

from designs.common.queues import LONG_RUNS, NOTIFICATIONS, QUICK_RUNS

__all__ = ["LONG_RUNS", "NOTIFICATIONS", "QUICK_RUNS"]
