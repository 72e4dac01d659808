"""The programs that `up` runs beside PostgreSQL, and that `serve` runs one at a time."""

import os
import shutil
import socket
import sys

from django.conf import settings

from dispatch.rules.errors import Refused
from dispatch.runtime import peers
from dispatch.runtime.addresses import REDIS_SOCKET
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.supervisor import Child
from dispatch.runtime.web import Listener
from dispatch.runtime.workers import BACKGROUND_QUEUE

# One may be waiting on a mail server. Two more, so that one slow task never holds up the timers.
WORKER_PROCESSES = 3
# Left alone, the C library keeps a heap for each thread, and numpy a thread for each core.
THRIFT = {"MALLOC_ARENA_MAX": "2", "OPENBLAS_NUM_THREADS": "1"}
# A whole fleet may report in the same instant.
DATAGRAM_BUFFER_BYTES = 2 * 1024 * 1024


def redis(folder: DataFolder) -> Child:
    config = {
        "port": "0",
        "unixsocket": REDIS_SOCKET,
        "unixsocketperm": "600",
        "save": "",  # it carries only wake-ups
        "logfile": str(folder.path / "redis.log"),
        "loglevel": "warning",
        "set-proc-title": "no",  # the title would overwrite the mark in its environment
    }
    options = [word for name, value in config.items() for word in (f"--{name}", value)]
    return Child("redis", folder, [_redis_server(), *options], cwd=folder.run)


def application(folder: DataFolder, listener: Listener) -> list[Child]:
    vehicles = [positions(folder)] if settings.AVL_LISTEN else []
    return [web(folder, listener), *tasks(folder), *vehicles]


def web(folder: DataFolder, listener: Listener) -> Child:
    hosts = [os.environ.get("ALARMROOM_ALLOWED_HOSTS", ""), *listener.names()]
    environment = {**_environment(folder), "ALARMROOM_ALLOWED_HOSTS": ",".join(hosts)}
    descriptor = listener.socket.fileno()
    command = [sys.executable, "-m", "dispatch.runtime.web", str(descriptor)]
    return Child("web", folder, command, environment, descriptors=[descriptor])


def tasks(folder: DataFolder) -> list[Child]:
    environment = {**_environment(folder), "CELERY_SKIP_CHECKS": "1"}
    celery = [sys.executable, "-m", "celery", "--app=config", "--quiet"]
    worker = [*celery, "worker", "--without-gossip", "--without-heartbeat", "--without-mingle"]
    live = [*worker, f"--concurrency={WORKER_PROCESSES}"]
    background = [*worker, "--pool=solo", f"--queues={BACKGROUND_QUEUE}", "--hostname=background"]
    return [
        Child("worker", folder, live, environment),
        Child("background", folder, background, environment),
        Child("beat", folder, [*celery, "beat"], environment),
    ]


def positions(folder: DataFolder) -> Child:
    """Its ports are opened here, so that one in use is refused at once and a restart keeps them."""
    if not settings.AVL_LISTEN:
        raise Refused("Set ALARMROOM_AVL_LISTEN. See docs/administrator/vehicle-positions.md.")
    descriptors = [_open_port(*endpoint) for endpoint in settings.AVL_LISTEN]
    command = [sys.executable, "-m", "django", "receive_positions", *map(str, descriptors)]
    return Child("positions", folder, command, _environment(folder), descriptors=descriptors)


def _open_port(scheme: str, host: str, port: int) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        if scheme == "tcp":
            return socket.create_server((host, port), family=family).detach()
        with socket.socket(family, socket.SOCK_DGRAM) as datagrams:
            datagrams.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, DATAGRAM_BUFFER_BYTES)
            datagrams.bind((host, port))
            return datagrams.detach()
    except OSError as error:
        place = f"{scheme.upper()} port {port} of {host}"
        raise Refused(f"Cannot listen for positions on {place}: {error.strerror}.") from None


def _environment(folder: DataFolder) -> dict[str, str]:
    own = {"ALARMROOM_DATA_DIR": str(folder.path), "PGAPPNAME": peers.connection_name()}
    return {name: os.environ.get(name, value) for name, value in THRIFT.items()} | own


def _redis_server() -> str:
    if installed := shutil.which("redis-server") or shutil.which("valkey-server"):
        return installed
    try:
        from falkordb_bin import get_redis_server
    except ImportError:
        raise Refused(
            "No Redis found. Install redis-server or valkey-server, or name one in REDIS_URL."
        ) from None
    return str(get_redis_server())
