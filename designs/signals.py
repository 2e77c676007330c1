"""Signals that the pipeline sends."""

from django.dispatch import Signal

# Sent with `run` inside the transaction that finishes, fails or cancels it.
run_ended = Signal()

# Sent by every worker every few seconds, in no transaction, so that rows whose message was lost can be sent again.
sweep = Signal()
