"""Putting a backup into an empty database: all of it, or nothing."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from dispatch.rules.errors import Refused
from dispatch.runtime import schema
from dispatch.runtime.addresses import database_is_embedded
from dispatch.runtime.backups import archive, server
from dispatch.runtime.folder import DataFolder

REPLACED_KEYS = "history-key.replaced"
ROWS_AT_ONCE = 1000

_COPY = re.compile(rb"COPY \S.* FROM stdin;\n")
_END_OF_ROWS = b"\\.\n"
_FOR_PSQL = (b"\\restrict ", b"\\unrestrict ")
# An extension's tables and views are the server's, and may be in every new database.
_RELATIONS = """
    SELECT relname FROM pg_class
    WHERE relnamespace::regnamespace::text = ANY(current_schemas(false))
    AND relkind IN ('r', 'p', 'v', 'm', 'f', 'S')
    AND NOT EXISTS (
        SELECT FROM pg_depend
        WHERE classid = 'pg_class'::regclass AND objid = pg_class.oid AND deptype = 'e'
    )
"""


def restore(folder: DataFolder, path: Path) -> archive.Manifest:
    """The schema comes back as it was. Migrating it is the next start's job."""
    with archive.read(path) as backup:
        manifest, files = backup.manifest, backup.files()
        if unknown := schema.unknown(manifest.migrations):
            raise Refused(
                f"{path} comes from a newer release: this one lacks the migration {unknown[0]}. "
                f"Restore it with the release that wrote it ({manifest.release}) or a later one."
            )
        _check_environment(files[archive.HISTORY_KEY].split())
        folder.create()
        with folder.lock("schema"), server.session("Nothing was restored") as session:
            _check_empty(session, folder)
            with backup.database() as lines:
                _load(session, iter(lines))
            session.execute("RESET search_path")
            session.execute("SELECT FROM django_migrations")  # where Django will look for it
            session.execute("ANALYZE")  # or the first calls would be planned blind
            # Before the commit: a database without its keys could not be restored again.
            _write(folder, files)
    return manifest


def _check_environment(history_keys: list[str]) -> None:
    """The variable would hide the restored file, and the history could not be checked."""
    text = os.environ.get("ALARMROOM_HISTORY_KEY", "").removeprefix("\ufeff")
    if text and not {*history_keys} <= {*text.replace(",", " ").split()}:
        raise Refused(
            "ALARMROOM_HISTORY_KEY lacks a key of this backup. Restore without that variable, "
            "then set it to the keys in the data folder's history-key."
        )


def _check_empty(session: server.Session, folder: DataFolder) -> None:
    if not session.execute(_RELATIONS).fetchone():
        return
    if database_is_embedded():
        raise Refused(
            f"The data folder {folder.path} is not empty: it holds a database, which a restore "
            "never replaces. Set ALARMROOM_DATA_DIR to a new folder."
        )
    raise Refused(
        f"The database {session.info.dbname} is not empty, and a restore never replaces tables. "
        "Create a new database, name it in DATABASE_URL, and restore before migrating."
    )


def _load(session: server.Session, lines: Iterator[bytes]) -> None:
    """Run pg_dump's script as psql would. It adds the triggers last, so that none fires."""
    statements: list[bytes] = []
    for line in lines:
        if _COPY.fullmatch(line):
            session.execute(b"".join(statements))
            statements.clear()
            _copy(session, line, lines)
        elif not line.startswith(_FOR_PSQL):
            statements.append(line)
    session.execute(b"".join(statements))


def _copy(session: server.Session, statement: bytes, lines: Iterator[bytes]) -> None:
    with session.cursor() as cursor, cursor.copy(statement) as copy:
        rows: list[bytes] = []
        for line in lines:
            if line == _END_OF_ROWS:
                break
            rows.append(line)
            if len(rows) == ROWS_AT_ONCE:
                copy.write(b"".join(rows))
                rows.clear()
        copy.write(b"".join(rows))


def _write(folder: DataFolder, files: Mapping[str, str]) -> None:
    keys, aside = folder.path / archive.HISTORY_KEY, folder.path / REPLACED_KEYS
    try:
        # The folder may have served another database, whose history only this key can check.
        if keys.exists() and keys.read_text() != files[archive.HISTORY_KEY]:
            earlier = aside.read_text() if aside.exists() else ""
            folder.write_private(aside, f"{earlier}{keys.read_text().strip()}\n")
        for name, text in files.items():
            folder.write_private(folder.path / name, text)
    except OSError as error:
        raise Refused(
            f"Nothing was restored: cannot write the keys in {folder.path}: {error.strerror}."
        ) from None
