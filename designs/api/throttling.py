"""Rate limits for each user. The database counts, so they hold however many web processes there are."""

import math
from typing import Any

from django.conf import settings
from django.db import connection
from rest_framework.exceptions import Throttled
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

COUNT_REQUEST = """
    INSERT INTO designs_requestcount AS known (key, since, count) VALUES (%s, statement_timestamp(), 1)
    ON CONFLICT (key) DO UPDATE SET
        count = CASE WHEN known.since > excluded.since - interval '1 minute' THEN known.count + 1 ELSE 1 END,
        since = CASE WHEN known.since > excluded.since - interval '1 minute' THEN known.since ELSE excluded.since END
    RETURNING count, extract(epoch FROM since + interval '1 minute' - statement_timestamp())
"""


class RequestLimit(BaseThrottle):
    def allow_request(self, request: Request, view: Any) -> bool:
        spend(request, "requests", settings.RTM_API_REQUESTS_PER_MINUTE)
        return True


def spend(request: Request, what: str, limit: int) -> None:
    """Count one more, and raise `Throttled` past the limit for a minute. A limit of 0 is none."""
    if not limit:
        return
    with connection.cursor() as cursor:
        cursor.execute(COUNT_REQUEST, [f"{what} of user {request.user.pk}"])
        count, seconds_left = cursor.fetchone()
    if count > limit:
        raise Throttled(max(1, math.ceil(seconds_left)), f"The limit is {limit} {what} a minute.")


def count_report(request: Request) -> None:
    """For a whole table as one file, which keeps a thread busy far longer than a page does."""
    spend(request, "report files", settings.RTM_API_REPORTS_PER_MINUTE)
