import asyncio
import resource
import socket
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from dispatch.connections.positions import listener
from dispatch.logs.context import Process

# For the database, the log and connections that are being turned away.
SPARE_FILES = 200


class Command(BaseCommand):
    help = "Receive vehicle positions on open sockets. `up` and `serve positions` run this."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("descriptors", type=int, nargs="+")

    def handle(self, *args: Any, descriptors: list[int], **options: Any) -> None:
        Process.name = "positions"
        sockets = [socket.socket(fileno=each) for each in descriptors]
        asyncio.run(listener.run(sockets, _make_room(listener.MOST_CONNECTIONS)))


def _make_room(connections: int) -> int:
    """How many of them fit. The usual limit of 1,024 open files is less than a large fleet."""
    _, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = connections + SPARE_FILES
    files = wanted if ceiling == resource.RLIM_INFINITY else min(wanted, ceiling)
    resource.setrlimit(resource.RLIMIT_NOFILE, (files, ceiling))
    return max(files - SPARE_FILES, 1)
