"""Where an embedded database keeps its files, and how to reach it."""

import random
import socket
from dataclasses import dataclass
from pathlib import Path

from rtmweb.data_folder import remembered

HOST = "127.0.0.1"
NAME = "rtm"  # of both the role and the database
PORTS = range(20_000, 32_000)  # below the ports that the system hands to outgoing connections


@dataclass(frozen=True)
class Cluster:
    data_folder: Path

    @property
    def directory(self) -> Path:
        return self.data_folder / "postgres"

    @property
    def log(self) -> Path:
        return self.data_folder / "postgres.log"

    @property
    def clients_lock(self) -> Path:
        """Held shared by every process that needs the server, and exclusively by whoever stops it."""
        return self.data_folder / "postgres-clients.lock"

    @property
    def keeper_lock(self) -> Path:
        """Held by the keeper for as long as it lives. Contains its process id."""
        return self.data_folder / "postgres-keeper.lock"

    @property
    def password(self) -> str:
        return remembered(self.data_folder / "postgres-password")

    @property
    def port(self) -> int:
        return int(remembered(self._port_file, lambda: str(free_port())))

    @property
    def url(self) -> str:
        return f"postgresql://{NAME}:{self.password}@{HOST}:{self.port}/{NAME}?sslmode=disable"  # despite PGSSLMODE

    def exists(self) -> bool:
        try:
            return self.directory.exists()
        except PermissionError:
            return True  # starting it will say what is wrong

    def leave_port_if_taken(self) -> None:
        if not _is_free(self.port):
            self._port_file.unlink()

    @property
    def _port_file(self) -> Path:
        return self.data_folder / "postgres-port"


def free_port() -> int:
    return next(port for port in random.SystemRandom().sample(PORTS, 500) if _is_free(port))


def _is_free(port: int) -> bool:
    try:
        socket.create_server((HOST, port)).close()
    except OSError:
        return False
    return True
