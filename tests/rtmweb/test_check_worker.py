import socket
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from designs.models import Worker


def test_only_a_fresh_heartbeat_from_this_computer_counts(db):
    def add_worker(name, host, age):
        Worker.objects.create(name=name, host=host, pid=1, queues=[], threads=1, seen_at=timezone.now() - age)

    add_worker("far", "another-computer", timedelta(0))
    add_worker("frozen", socket.gethostname(), timedelta(hours=1))
    with pytest.raises(CommandError, match="No worker"):
        call_command("check_worker")
    add_worker("well", socket.gethostname(), timedelta(0))
    call_command("check_worker")
