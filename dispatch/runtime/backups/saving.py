"""Taking a backup of a center that goes on dispatching."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from django.conf import settings

from dispatch.rules.errors import Refused
from dispatch.runtime.backups import archive, server
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.release import release


def back_up(folder: DataFolder, path: Path) -> archive.Manifest:
    """Everything as it stood at one moment. It blocks no write, and changes nothing."""
    with server.session("The backup failed") as session:
        session.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        manifest = archive.Manifest(
            release=release(),
            taken_at=datetime.now(UTC).isoformat(timespec="seconds"),
            postgres=str(session.info.server_version // 10_000),
            migrations=_migrations(session),
        )
        files = {name: [text.encode()] for name, text in _files(folder).items()}
        archive.write(path, manifest, {**files, archive.DATABASE: server.dump(session)})
    return manifest


def _migrations(session: server.Session) -> list[str]:
    if session.execute("SELECT to_regclass('django_migrations')").fetchone() == (None,):
        # A mistyped folder must not put an empty backup in the place of a good one.
        raise Refused(
            "There is nothing to back up: the database is empty. "
            "Check ALARMROOM_DATA_DIR and DATABASE_URL."
        )
    return sorted(
        f"{app}.{name}" for app, name in session.execute("SELECT app, name FROM django_migrations")
    )


def _files(folder: DataFolder) -> dict[str, str]:
    """The keys are those in use, which may come from the environment and be in no file."""
    files = {
        archive.SECRET_KEY: f"{settings.SECRET_KEY}\n",
        archive.HISTORY_KEY: "".join(f"{key}\n" for key in settings.HISTORY_KEYS),
    }
    with suppress(FileNotFoundError):
        files[archive.DEMO_PASSWORDS] = (folder.path / archive.DEMO_PASSWORDS).read_text()
    return files
