import pytest
from django.db import ProgrammingError

from dispatch.rules.errors import Refused
from dispatch.runtime import database
from dispatch.runtime.backups import restore
from tests.runtime.backups.tools import SAMPLE, everything, sql, tables

NEXT_RELEASE = {"commands": "tests.runtime.backups.migrations"}


def test_an_upgrade_has_one_backup_however_often_it_is_tried(new_center, settings, caplog):
    folder = new_center()
    restore(folder, SAMPLE)
    before, backups = everything(), folder.path / "backups"
    settings.MIGRATION_MODULES = NEXT_RELEASE

    backups.touch()  # in the way
    with pytest.raises(Refused, match="not upgraded, because it could not be backed up"):
        database.migrate(folder)
    assert everything() == before
    backups.unlink()

    with pytest.raises(ProgrammingError, match="mended"):
        database.migrate(folder)
    assert "next_release" in tables()
    sql("CREATE TABLE mended ()")
    database.migrate(folder)
    database.migrate(folder)
    (backup,) = backups.iterdir()
    assert caplog.text.count(str(backup)) == 2
    assert not (folder.path / "upgrading.json").exists()

    settings.MIGRATION_MODULES = {}
    with pytest.raises(Refused, match=r"is newer than.*commands\.0001_first") as refusal:
        database.migrate(folder)
    assert f"restore {backup} into a new data folder" in str(refusal.value)
    restore(new_center(), backup)
    assert everything() == before


def test_an_empty_database_needs_no_backup(new_center, capsys):
    folder = new_center()
    with database.migrating(folder) as schema:
        assert schema.pending
    assert not (folder.path / "backups").exists()
    assert capsys.readouterr().err == ""
