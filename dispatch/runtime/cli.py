"""`manage.py`, or `alarmroom`: find a command its database, and report a refusal plainly."""

import os
import signal
import sys
import warnings

import django
from django.core.management import execute_from_command_line, get_commands
from django.db import InterfaceError, OperationalError

from dispatch.rules.errors import Refused
from dispatch.runtime import database, peers
from dispatch.runtime.addresses import database_is_embedded
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.schema import readiness

# `up` and `serve` are here because they see to the database themselves, after their own checks.
NEED_NO_DATABASE = {
    "check",
    "collectstatic",
    "compilemessages",
    "diffsettings",
    "findstatic",
    "makemessages",
    "makemigrations",
    "serve",
    "spectacular",
    "startapp",
    "up",
}
# These must see the schema as it is.
NEED_NO_MIGRATION = {"backup", "dbshell", "restore", "showmigrations", "sqlmigrate"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    try:
        _run(sys.argv)
    except Refused as refusal:
        sys.exit(str(refusal))
    except (OperationalError, InterfaceError) as error:
        reason = str(error).partition("\n")[0]
        sys.exit(f"The database is not available: {reason}")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)


def _run(argv: list[str]) -> None:
    django.setup()
    command = argv[1] if len(argv) > 1 else "help"
    if command not in get_commands() or command in NEED_NO_DATABASE or {"-h", "--help"} & {*argv}:
        # makemigrations looks at the database if there is one, and warns if there is not.
        warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
        execute_from_command_line(argv)
        return
    folder = DataFolder.from_environment()
    with database.running(folder):
        if command == "migrate":
            with database.migrating(folder):
                execute_from_command_line(argv)
            return
        if command not in NEED_NO_MIGRATION:
            _prepare(folder)
        execute_from_command_line(argv)


def _prepare(folder: DataFolder) -> None:
    if database_is_embedded():
        database.migrate(folder)
    else:  # other machines may be running on it, so nothing migrates it in passing
        readiness.require_migrated()
    if warning := peers.disagreement():
        print(warning, file=sys.stderr)
