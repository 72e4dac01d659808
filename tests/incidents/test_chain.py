"""Each test edits the tables as their owner could, with the triggers off."""

from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from dispatch.incidents.models import Entry, Head
from dispatch.incidents.record.chain import checking, seal, seals, verify
from dispatch.incidents.record.entries import record
from dispatch.region.actors import SYSTEM
from dispatch.rules.errors import Refused
from dispatch.runtime.folder import DataFolder

COLUMNS = "incident_id, at, recorded_at, kind, code, actor, text, personal, data"


def tamper(*statements):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        for statement in statements:
            cursor.execute(statement)
        cursor.execute("SET LOCAL session_replication_role = origin")


def copy(of, to, seal="seal"):
    return (
        f"INSERT INTO incidents_entry (seq, seal, {COLUMNS}) "
        f"SELECT {to}, {seal}, {COLUMNS} FROM incidents_entry WHERE seq = {of}"
    )


def found(incident):
    return [fault.text for fault in verify(incident)]


@pytest.fixture
def call(cad):
    """Six entries, of which the last three are notes."""
    incident = cad.enter("TREE", callback="555-0100")
    for count in range(3):
        cad(f"NOTE {incident} Note {count}, señor")
    assert incident.entries.count() == 6
    return incident


def test_a_worked_call_is_intact(cad, capsys):
    incident = cad.respond("TREE", patient="Man, 80")
    note = record(incident, SYSTEM, "note", "x", data={"b": (1e23, -0.0, 0.1, 2.0), 1: None})
    cad(f"STRIKE {incident} {note.seq} wrong call")
    cad.wait(600)
    call_command("verify_history")
    assert capsys.readouterr().out == "Checked 1 incident: every history is intact.\n"
    assert not Entry.objects.exclude(new_head=None).exists()


def test_every_stored_field_is_sealed():
    sealed = {*seals.TIMES, *seals.TEXTS, *seals.REFERENCES, "seq", "strikes_id", "data"}
    stored = {field.attname for field in Entry._meta.concrete_fields if not field.generated}
    assert stored - sealed == {"id", "seal", "new_head"}


def test_a_change_to_any_field_names_that_entry_alone(call):
    for change in [
        *(f"{name} = {name} + interval '1 microsecond'" for name in seals.TIMES),
        *(f"{name} = {name} || ' '" for name in seals.TEXTS),
        *(f"{name} = 1" for name in ("unit_id", "milestone_id", "status_id")),
        "strikes_id = id - 1",
        """data = '{"a": 1}'""",
    ]:
        tamper("SAVEPOINT sound", f"UPDATE incidents_entry SET {change} WHERE seq = 4")
        assert found(call) == ["Entry 4 was changed."], change
        tamper("ROLLBACK TO sound")


@pytest.mark.parametrize(
    ("statements", "faults"),
    [
        (["DELETE FROM incidents_entry WHERE seq = 1"], ["Entry 1 was removed."]),
        (["DELETE FROM incidents_entry WHERE seq IN (3, 4)"], ["Entries 3 to 4 were removed."]),
        (["DELETE FROM incidents_entry WHERE seq = 6"], ["Entry 6 was removed."]),
        (["DELETE FROM incidents_entry"], ["Entries 1 to 6 were removed."]),
        (["UPDATE incidents_entry SET text = '' WHERE seq = 6"], ["Entry 6 was changed."]),
        ([copy(4, 7)], ["Entry 7 was inserted."]),
        ([copy(4, 900, seal="''")], ["Entry 900 was inserted."]),
        (
            ["UPDATE incidents_entry SET seq = 7 WHERE seq = 6", copy(3, 6, seal="''")],
            ["Entry 6 was inserted.", "Entry 7 was written as entry 6."],
        ),
        (
            [
                "DELETE FROM incidents_entry WHERE seq = 3",
                "UPDATE incidents_entry SET text = '' WHERE seq = 4",
            ],
            ["Entry 3 was removed.", "Entry 4 was changed."],
        ),
        (
            ["DELETE FROM incidents_entry WHERE seq = 6", "UPDATE incidents_head SET seq = 5"],
            ["The chain is broken after entry 5: what followed it may be gone."],
        ),
        (
            ["DELETE FROM incidents_entry WHERE seq = 6", "DELETE FROM incidents_head"],
            ["The chain is broken after entry 5: what followed it may be gone."],
        ),
    ],
)
def test_a_fault_is_named_and_writing_on_does_not_hide_it(cad, call, statements, faults):
    tamper(*statements)
    assert found(call) == faults
    cad(f"NOTE {call} The call goes on")
    assert found(call) == faults


def test_a_history_removed_with_its_head(call):
    tamper("DELETE FROM incidents_entry", "DELETE FROM incidents_head")
    assert found(call) == ["The whole history was removed."]


def test_the_command_names_faults_in_every_batch(cad, call, capsys, monkeypatch):
    monkeypatch.setattr(checking, "BATCH", 2)
    last = [cad.enter("TREE", miles) for miles in (3, 6)][-1]
    tamper(f"UPDATE incidents_entry SET actor = 'x' WHERE seq = 1 AND incident_id = {last.pk}")
    with pytest.raises(CommandError, match="Faults in 1 of 3 incidents"):
        call_command("verify_history")
    assert capsys.readouterr().out == f"{last}: Entry 1 was changed.\n"
    call_command("verify_history", str(call))
    with pytest.raises(CommandError, match="There is no incident 99"):
        call_command("verify_history", "99")


def test_an_entry_written_during_the_check_is_no_fault(cad, call):
    as_first_read = type(call).objects.select_related("head").get()
    cad(f"NOTE {call} Just now")
    assert checking._settled(as_first_read, list(call.entries.all()), []) == []


def test_a_wrong_key_is_said_once_and_an_old_key_still_checks(cad, call, settings, capsys):
    [old] = settings.HISTORY_KEYS
    settings.HISTORY_KEYS = ["n" * 32]
    assert "missing or wrong" in checking.key_warning()
    for _ in range(2):
        [fault] = verify(call)
        assert fault.text.startswith("The history key is missing or wrong")
        with pytest.raises(CommandError, match=r"^The history key is missing or wrong: 1 incident"):
            call_command("verify_history")
        assert capsys.readouterr().out == ""
        cad(f"NOTE {call} Under the new key")
    settings.HISTORY_KEYS = ["n" * 32, old]
    assert checking.key_warning() == ""
    assert found(call) == []


def test_writing_takes_one_read_and_one_insert(call, django_assert_num_queries):
    with django_assert_num_queries(2):
        record(call, SYSTEM, "note", "Hello")


def test_entries_sealed_in_bulk(cad, call):
    other = cad.enter("TREE", 5)
    tamper("DELETE FROM incidents_entry", "DELETE FROM incidents_head")
    then = timezone.localtime() - timedelta(days=9)
    entries = [
        Entry(incident=incident, seq=seq, at=then, recorded_at=then, kind="note", text="Past")
        for seq in (2, 1, 3)
        for incident in (call, other)
    ]
    Entry.objects.bulk_create(seal(entries))
    cad(f"NOTE {call} Later")
    assert found(call) == found(other) == []


def test_the_migration_seals_what_was_stored(cad, call):
    cad(f"STRIKE {call} 4 wrong call")
    tamper("UPDATE incidents_entry SET seal = ''", "DELETE FROM incidents_head")
    migration = import_module("dispatch.incidents.migrations.0014_seal_history")
    with connection.schema_editor() as editor:
        editor.execute("SET LOCAL session_replication_role = replica")
        migration.seal_stored_entries(apps, editor)
    assert (found(call), Head.objects.get().seq) == ([], 7)


def test_the_key_has_its_own_private_file(tmp_path, monkeypatch):
    folder, file = DataFolder(tmp_path), tmp_path / "history-key"
    monkeypatch.delenv("ALARMROOM_HISTORY_KEY")
    assert folder.history_keys() == folder.history_keys() != [folder.secret_key()]
    assert file.stat().st_mode & 0o077 == 0
    file.write_text(f"\ufeff{'a' * 32}\r\n{'b' * 32}\r\n")
    assert folder.history_keys() == ["a" * 32, "b" * 32]
    file.write_text("")
    with pytest.raises(Refused, match="history-key must hold the history key"):
        folder.history_keys()
    monkeypatch.setenv("ALARMROOM_HISTORY_KEY", "c" * 32)
    assert folder.history_keys() == ["c" * 32]
