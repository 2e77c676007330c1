import socket
from typing import Any

from django.core.management import BaseCommand, CommandError

from designs.models import Worker


class Command(BaseCommand):
    help = "Fails unless a worker on this computer has a fresh heartbeat. For health checks."
    requires_system_checks = []

    def handle(self, *arguments: Any, **options: Any) -> None:
        if not Worker.objects.alive().filter(host=socket.gethostname()).exists():
            raise CommandError("No worker on this computer has reported lately.")
