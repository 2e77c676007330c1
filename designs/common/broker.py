"""The dramatiq broker that RTM_BROKER_URL names, and a way to send that never fails or holds up its caller."""

import logging
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import urlsplit

import dramatiq
import dramatiq_postgres
import psycopg
from django.db import connections, transaction
from dramatiq.middleware import CurrentMessage, Middleware, Retries, TimeLimit
from psycopg_pool import PoolClosed

from designs.common.database import connect_apart

logger = logging.getLogger(__name__)

BROKER_NAMES = {"": "PostgreSQL", "redis": "Redis", "rediss": "Redis", "amqp": "RabbitMQ", "amqps": "RabbitMQ"}
NETWORK_TIMEOUT_SECONDS = 5
SEND_WAIT_SECONDS = 2

# One thread does all the sending, so that a caller can stop waiting for a broker that does not answer.
_sender = ThreadPoolExecutor(max_workers=1, thread_name_prefix="rtm-sender")


def broker_name(url: str) -> str:
    return BROKER_NAMES[urlsplit(url).scheme]


def build_broker(url: str) -> dramatiq.Broker:
    """Connects to nothing until it is used."""
    build = {"PostgreSQL": _postgres_broker, "Redis": _redis_broker, "RabbitMQ": _rabbitmq_broker}[broker_name(url)]
    # An actor that wants retries asks for them: dramatiq's default of 20 would repeat a faulty one for weeks.
    return build(url, [CurrentMessage(), TimeLimit(), Retries(max_retries=0), CloseDatabaseConnections()])


def send(message: dramatiq.Message, delay_ms: int | None = None) -> bool:
    """Whether the broker took the message. If not, the row that it speaks of must be swept up later."""
    sending = _sender.submit(dramatiq.get_broker().enqueue, message, delay=delay_ms)
    try:
        sending.result(timeout=SEND_WAIT_SECONDS)
    except Exception as error:  # Each broker's client has its own family of errors.
        sending.cancel()
        logger.warning("The broker did not take a message for %s (%s).", message.actor_name, type(error).__name__)
        return False
    return True


def send_on_commit(message: dramatiq.Message, delay_ms: int | None = None) -> None:
    """No broker takes part in Django's transactions, so a message sent earlier could overtake its rows."""
    transaction.on_commit(lambda: send(message, delay_ms))


def create_queue_tables(using: str, **_: Any) -> None:
    """Runs after every migration, whatever the broker, so that a repository can change brokers at any time."""
    with transaction.atomic(using), connections[using].cursor() as cursor:
        dramatiq_postgres.init(cursor)


class CloseDatabaseConnections(Middleware):
    """Gives each message a fresh connection, as Django does each request: a kept one dies with a database restart."""

    def after_process_message(self, broker: dramatiq.Broker, message: Any, **_: Any) -> None:
        connections.close_all()


class DjangoConnections:
    """Stands in for dramatiq-postgres's pool, which would ignore Django's OPTIONS and its test database."""

    def getconn(self) -> psycopg.Connection:
        try:
            return connect_apart()
        except psycopg.OperationalError as error:
            # The one error that the library does not retry with pauses of up to 30 s. Its consumers then
            # reconnect every few seconds, and a sender learns at once that the database is away.
            raise PoolClosed(str(error)) from None

    def putconn(self, connection: psycopg.Connection) -> None:
        connection.close()


def _postgres_broker(url: str, middleware: list[Middleware]) -> dramatiq.Broker:
    return dramatiq_postgres.PostgresBroker(pool=DjangoConnections(), results=False, middleware=middleware)


def _redis_broker(url: str, middleware: list[Middleware]) -> dramatiq.Broker:
    from dramatiq.brokers.redis import MAINTENANCE_SCALE, RedisBroker
    from redis import Redis

    client = Redis.from_url(url, socket_timeout=NETWORK_TIMEOUT_SECONDS, socket_connect_timeout=NETWORK_TIMEOUT_SECONDS)
    # A dead worker's messages come back only in maintenance, which by default one command in a thousand does.
    return RedisBroker(
        client=client, namespace="rtm", maintenance_chance=MAINTENANCE_SCALE // 20, middleware=middleware
    )


def _rabbitmq_broker(url: str, middleware: list[Middleware]) -> dramatiq.Broker:
    from dramatiq.brokers.rabbitmq import RabbitmqBroker

    logging.getLogger("pika").setLevel(logging.CRITICAL)  # dramatiq reports each of its errors too, in one line.
    # Without confirmation, a message to a queue that a restart has removed would vanish in silence.
    broker = RabbitmqBroker(url=url, confirm_delivery=True, middleware=middleware)
    for node in broker.parameters if isinstance(broker.parameters, list) else [broker.parameters]:
        node.socket_timeout = NETWORK_TIMEOUT_SECONDS
        node.blocked_connection_timeout = NETWORK_TIMEOUT_SECONDS  # By default a full disk blocks a sender for ever.
    return broker
