"""Reaching PostgreSQL apart from Django, whose session a dump's settings would spoil."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg
from django.db import connection
from psycopg.conninfo import make_conninfo

from dispatch.rules.errors import Refused
from dispatch.runtime import postgres_programs

Session = psycopg.Connection[Any]

# Owners, grants and the like belong to one server, and the next may not let us set them.
PORTABLE = (
    "--encoding=UTF8",
    "--no-comments",
    "--no-owner",
    "--no-privileges",
    "--no-publications",
    "--no-security-labels",
    "--no-subscriptions",
    "--no-tablespaces",
)
# pg_dump 17 and later put this in the heading, whatever the server. Older servers refuse it.
NOT_PORTABLE = b"\nSET transaction_timeout = 0;\n"
TIMEOUTS = ("statement", "transaction", "idle_in_transaction_session")


@contextmanager
def session(failure: str) -> Iterator[Session]:
    """One transaction, however long it takes. `failure` opens the refusal if it fails."""
    try:
        with psycopg.connect(**_address(), client_encoding="UTF8") as opened:
            opened.execute(
                "SELECT set_config(name, '0', false) FROM pg_settings WHERE name = ANY(%s)",
                [[f"{of}_timeout" for of in TIMEOUTS]],
            )
            opened.commit()
            yield opened
    except psycopg.Error as error:
        reason = str(error).partition("\n")[0]  # later lines may quote a row
        raise Refused(f"{failure}: {reason}") from None


def dump(within: Session) -> Iterator[bytes]:
    """The database as SQL, exactly as that transaction sees it."""
    ((snapshot,),) = within.execute("SELECT pg_export_snapshot()").fetchall()
    address, environment = _address(), dict(os.environ)
    # Anyone on the machine can read a command line.
    address.pop("sslpassword", None)
    if password := address.pop("password", None):
        environment["PGPASSWORD"] = password
    command = [
        str(_pg_dump(within)),
        *PORTABLE,
        "--no-password",
        f"--snapshot={snapshot}",
        f"--dbname={make_conninfo(**address)}",
    ]
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
        ) as process,
    ):
        assert process.stdout
        yield process.stdout.read(1024).replace(NOT_PORTABLE, b"\n", 1)
        while chunk := process.stdout.read(1 << 20):
            yield chunk
        if status := process.wait():
            errors.seek(0)
            reason = errors.readline().decode(errors="replace").strip()
            raise Refused(f"The backup failed: {reason or f'pg_dump ended with status {status}'}")


def _address() -> dict[str, Any]:
    """Django's parameters, less those that are not libpq's."""
    parameters = connection.get_connection_params()
    known = {option.keyword.decode() for option in psycopg.pq.Conninfo.get_defaults()}
    return {name: parameters[name] for name in parameters.keys() & known - {"client_encoding"}}


def _pg_dump(within: Session) -> Path:
    """One that is as new as the server and, if the server is reached over TLS, can speak it."""
    major, encrypted = within.info.server_version // 10_000, within.pgconn.ssl_in_use
    packaged = None if encrypted else postgres_programs.packaged()
    folders = [postgres_programs.chosen(), postgres_programs.system_build(), packaged]
    candidates = [folder / "pg_dump" for folder in folders if folder]
    if on_path := shutil.which("pg_dump"):
        candidates.append(Path(on_path))
    for program in candidates:
        if postgres_programs.major_version(program) >= major:
            return program
    why = " The one that comes with Alarmroom cannot use TLS." if encrypted else ""
    raise Refused(
        f"A backup of this server needs pg_dump {major} or later.{why} Install PostgreSQL's "
        f"client programs, on PATH or in a folder that {postgres_programs.CHOICE} names."
    )
