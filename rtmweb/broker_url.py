"""Reading RTM_BROKER_URL. The brokers' clients would quote parts of a faulty one, password included."""

from urllib.parse import urlsplit

from rtmweb import environment
from rtmweb.errors import SetupError


def broker_url() -> str:
    """Empty when the queue is kept in the database."""
    url = environment.text("RTM_BROKER_URL")
    try:
        parts = urlsplit(url)
        valid = parts.scheme in {"redis", "rediss", "amqp", "amqps"} and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if url and not valid:
        raise SetupError(
            "RTM_BROKER_URL must look like redis://:PASSWORD@HOST:6379/0 or amqp://USER:PASSWORD@HOST:5672/VHOST, "
            "with special characters in the password percent-encoded. Unset it to keep the queue in PostgreSQL."
        )
    return url
