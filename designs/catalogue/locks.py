"""One lock guards the whole catalogue."""

import zlib

from django.db import connection

CATALOGUE_LOCK = zlib.crc32(b"rtm catalogue")


def lock_catalogue() -> None:
    """Held until the transaction ends. Take it before looking whether a code is free, and before any design's lock."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [CATALOGUE_LOCK])
