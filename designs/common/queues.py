"""The queues. A worker serves each with a thread of its own, so none waits behind another."""

QUICK_RUNS = "quick-runs"
LONG_RUNS = "long-runs"
NOTIFICATIONS = "notifications"  # Webhooks, and any other short job.
MAIL = "mail"  # Apart, since a mail server may hang. Every worker of `notifications` serves it too.

RUN_QUEUES = (QUICK_RUNS, LONG_RUNS)
ALL_QUEUES = (*RUN_QUEUES, NOTIFICATIONS)
