import subprocess

import pytest
from django.db import DatabaseError, connection

from dispatch.rules.errors import Refused
from dispatch.runtime.backups import back_up, restore, server
from tests.runtime.backups.tools import SAMPLE, altered, everything, members, sql, tables


def test_everything_comes_back_as_it_was_at_one_moment(new_center, tmp_path, settings, monkeypatch):
    first, path = new_center(), tmp_path / "a backup.zip"
    restore(first, SAMPLE)
    settings.SECRET_KEY, settings.HISTORY_KEYS = "from the environment", ["n" * 32, "o" * 32]
    (first.path / "demo-passwords.json").write_text("{}")
    before, dump = everything(), server.dump

    def dump_while_others_write(session):
        sql("SET lock_timeout = '5s'; UPDATE region_station SET name = 'Before the dump'")
        for chunk in dump(session):
            sql("UPDATE incidents_incident SET callback = 'During the dump'")
            yield chunk

    monkeypatch.setattr(server, "dump", dump_while_others_write)
    back_up(first, path)
    assert b"transaction_timeout" not in members(path)["database.sql"]  # PostgreSQL 15 lacks it

    second = new_center()
    (second.path / "history-key").write_text("an earlier key\n")
    restore(second, path)
    assert everything() == before
    assert second.secret_key() == "from the environment"
    assert second.history_keys() == settings.HISTORY_KEYS
    assert (second.path / "demo-passwords.json").read_text() == "{}"
    assert (second.path / "history-key.replaced").read_text() == "an earlier key\n"
    with pytest.raises(DatabaseError):
        sql("DELETE FROM incidents_unitlog")

    with pytest.raises(Refused, match="is not empty"):
        restore(second, SAMPLE)
    assert (everything(), second.history_keys()) == (before, settings.HISTORY_KEYS)


def test_a_refused_restore_leaves_nothing_and_can_be_run_again(new_center, tmp_path, monkeypatch):
    folder, path = new_center(), tmp_path / "a.zip"
    failing = {"database.sql": members(SAMPLE)["database.sql"] + b"SELECT 1 / 0;\n"}
    with pytest.raises(Refused, match="Nothing was restored: division by zero"):
        restore(folder, altered(path, failing))
    with pytest.raises(Refused, match=r"newer release.*plans\.0999_later.*\(9\.0\)"):
        restore(folder, altered(path, migrations=["plans.0999_later"], release="9.0"))
    monkeypatch.setenv("ALARMROOM_HISTORY_KEY", "x" * 32)
    with pytest.raises(Refused, match="ALARMROOM_HISTORY_KEY lacks a key"):
        restore(folder, SAMPLE)
    assert (tables(), [*folder.path.iterdir()]) == ([], [folder.run])

    monkeypatch.delenv("ALARMROOM_HISTORY_KEY")
    restore(folder, altered(path, {"../outside": b"x", "upgrading.json": b"x"}))
    assert "incidents_entry" in tables()
    assert {file.name for file in folder.path.iterdir()} == {"run", "history-key", "secret-key"}
    assert not (tmp_path / "outside").exists()


def test_an_empty_database_does_not_replace_a_backup(new_center, tmp_path):
    path = altered(tmp_path / "a.zip")
    before = path.read_bytes()
    with pytest.raises(Refused, match="nothing to back up"):
        back_up(new_center(), path)
    assert path.read_bytes() == before


def test_the_password_is_on_no_command_line(new_center, tmp_path, monkeypatch):
    folder, started, popen = new_center(), [], subprocess.Popen
    sql("CREATE TABLE django_migrations (app text, name text)")

    def watched(command, **options):
        started.append((" ".join(map(str, command)), options.get("env") or {}))
        return popen(command, **options)

    monkeypatch.setitem(connection.settings_dict, "PASSWORD", "hush hush")
    monkeypatch.setattr(subprocess, "Popen", watched)
    back_up(folder, tmp_path / "a.zip")
    assert not any("hush" in command for command, _environment in started)
    assert started[-1][1]["PGPASSWORD"] == "hush hush"
