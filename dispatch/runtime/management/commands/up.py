import logging
import signal
import sys
import time
from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand
from django.db import connections

from dispatch.incidents.record.chain.checking import key_warning
from dispatch.region.accounts import first_account_key
from dispatch.region.models import User
from dispatch.rules.errors import Refused
from dispatch.runtime import children, database, demo, janitor, peers
from dispatch.runtime.addresses import redis_is_embedded
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.supervisor import Child, Restarter, Service, stop_together
from dispatch.runtime.sweep import sole_charge
from dispatch.runtime.web import Listener

log = logging.getLogger(__name__)

PAUSE_SECONDS = 0.1
PATIENCE_SECONDS = 30


class Command(BaseCommand):
    help = "Run PostgreSQL, Redis, the web server, a Celery worker and beat, until interrupted."
    # The checks would load every view into a process that serves none.
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--demo",
            action="store_true",
            help="load the Phoenix region and an account for each role into an empty database",
        )
        parser.add_argument("--host", default="127.0.0.1", help="default: this machine only")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 picks one")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        folder = DataFolder.from_environment()
        folder.create()
        _exit_on_signals()
        with ExitStack() as stack:
            stack.enter_context(sole_charge(folder))
            listener = Listener(host, port)
            stack.enter_context(listener.socket)
            stack.enter_context(janitor.on_call(folder))
            servers = [children.redis(folder)] if redis_is_embedded() else []
            self.say(f"Starting Alarmroom, with its data in {folder.path}")

            postgres = stack.enter_context(database.running(folder))
            _start(servers, stack)
            database.migrate(folder)
            if warning := peers.disagreement() or key_warning():
                log.warning(warning)
            if options["demo"]:
                demo.load(folder)
            application = children.application(folder, listener)
            _start(application, stack)
            sign_in = _how_to_sign_in(folder, listener.url, with_demo=options["demo"])
            connections.close_all()

            self.wait_until_healthy(listener, [*servers, *application])
            self.say(f"\nAlarmroom is running at {listener.url}\n{sign_in}\nCtrl-C stops it.")
            _keep_running([*([postgres] if postgres else []), *servers, *application])

    def wait_until_healthy(self, listener: Listener, started: list[Child]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not listener.is_healthy():
            for child in started:
                if not child.is_running():
                    raise Refused(f"Alarmroom could not start: {child.name} stopped at once.")
            if time.monotonic() > deadline:
                # The web process does the workers' job meanwhile, so this is no reason to stop.
                log.warning("Not healthy yet: %shealthz names the part.", listener.url)
                return
            time.sleep(PAUSE_SECONDS)

    def say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def _start(group: list[Child], stack: ExitStack) -> None:
    stack.callback(stop_together, group)
    for child in group:
        child.start()


def _keep_running(services: list[Service]) -> None:
    watches = [Restarter(service) for service in services]
    while True:
        for watch in watches:
            watch.check()
        time.sleep(PAUSE_SECONDS)


def _exit_on_signals() -> None:
    signals = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
        signals.append(signal.SIGHUP)

    def leave(*_: object) -> None:
        for each in signals:  # a second Ctrl-C must not cut the clean-up short
            signal.signal(each, signal.SIG_IGN)
        sys.exit(0)

    for each in signals:
        signal.signal(each, leave)


def _how_to_sign_in(folder: DataFolder, url: str, *, with_demo: bool) -> str:
    if with_demo and (passwords := demo.passwords(folder)):
        rows = [("Role", "Username", "Password")] + [
            (demo.ACCOUNTS[name].value, name, password or "(changed)")
            for name, password in passwords.items()
        ]
        return "\n" + "".join(f"  {role:<12}{name:<18}{secret}\n" for role, name, secret in rows)
    notes = ["The database already holds a region, so the demo was not loaded."] * with_demo
    if not User.objects.exists():
        site = settings.PUBLIC_URL or url
        notes += [
            "\nNobody can sign in yet. Open this link to become the first administrator:\n",
            f"  {site.rstrip('/')}/first-account/?key={first_account_key()}\n",
            f"It works once. Or run: {settings.COMMAND} adduser NAME --role admin",
        ]
    return "".join(f"{note}\n" for note in notes)
