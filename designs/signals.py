"""Signals by which a subject tells those above it what has happened."""

from django.dispatch import Signal

# Sent with `user` and `version` inside the transaction that saves it.
version_saved = Signal()

# Sent with `run` inside the transaction that finishes, fails or cancels it.
run_ended = Signal()

# In its place, for a side run.
side_run_ended = Signal()

# Sent by every worker every few seconds, in no transaction, so that rows whose message was lost can be sent again.
sweep = Signal()

# Sent with `review` inside the transaction that submits it.
review_requested = Signal()

# Sent with `review` and its last `decision` inside the transaction that approves, rejects or withdraws it.
review_decided = Signal()
