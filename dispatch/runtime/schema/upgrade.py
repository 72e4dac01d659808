"""What must hold before a database is migrated: it is not newer than us, and it has a backup."""

import json
import logging
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from dispatch.rules.errors import Refused
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.release import release
from dispatch.runtime.schema.comparing import Schema

log = logging.getLogger(__name__)


def known_schema(embedded_in: DataFolder | None = None) -> Schema:
    """The database's, unless a newer release has migrated it."""
    schema = Schema()
    if not schema.unknown:
        return schema
    way_back = "a backup from before the upgrade into a new database"
    if embedded_in and (kept := sorted(_backups(embedded_in).glob("before-upgrade-*.zip"))):
        way_back = f"{kept[-1]} into a new data folder"
    raise Refused(
        f"The database is newer than this release of Alarmroom ({release()}), which lacks the "
        f"migration {schema.unknown[0]}. Install the newer release again. Or, to go back and lose "
        f"what was entered since, restore {way_back}."
    )


def prepare(folder: DataFolder, schema: Schema) -> None:
    if schema.pending and schema.applied:
        path = _earlier_backup(folder, schema) or _new_backup(folder, schema)
        log.warning("The database needs an upgrade, and was first backed up to %s", path)


def finish(folder: DataFolder) -> None:
    _note(folder).unlink(missing_ok=True)


def _backups(folder: DataFolder) -> Path:
    return folder.path / "backups"


def _note(folder: DataFolder) -> Path:
    """Says which upgrade is under way, and names its backup."""
    return folder.path / "upgrading.json"


def _earlier_backup(folder: DataFolder, schema: Schema) -> Path | None:
    """A failed upgrade is retried, perhaps every second. Only the first try saw the old state."""
    with suppress(FileNotFoundError, ValueError, KeyError):
        note = json.loads(_note(folder).read_text())
        path = _backups(folder) / str(note["backup"])
        if note["to"] == schema.newest and path.exists():
            return path
    return None


def _new_backup(folder: DataFolder, schema: Schema) -> Path:
    from dispatch.runtime.backups import back_up  # `up` would hold it in memory for nothing

    path = _backups(folder) / f"before-upgrade-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.zip"
    try:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        back_up(folder, path)
        folder.write_private(_note(folder), json.dumps({"to": schema.newest, "backup": path.name}))
    except (Refused, OSError) as error:
        raise Refused(
            f"The database was not upgraded, because it could not be backed up first. {error}"
        ) from None
    return path
