"""The file itself, with no database."""

import random
import zipfile

import pytest

from dispatch.rules.errors import Refused
from dispatch.runtime.backups import archive
from tests.runtime.backups.tools import SAMPLE, altered, members

MANIFEST = archive.Manifest("0.1.0", "2026-06-01T19:00:00+00:00", "18", ["region.0001_initial"])
MEMBERS = {"database.sql": [b"SELECT 1;\n"], "secret-key": [b"s\n"], "history-key": [b"h\n"]}


def contents(path):
    with archive.read(path) as backup, backup.database() as database:
        return backup.manifest, backup.files(), database.read()


def test_it_is_private_and_replaces_an_earlier_backup_or_an_empty_file(tmp_path):
    path = tmp_path / "last night.zip"
    path.touch(mode=0o644)
    archive.write(path, MANIFEST, MEMBERS)
    archive.write(path, MANIFEST, MEMBERS | {"database.sql": [b"SELECT ", b"2;\n"]})
    assert contents(path)[1:] == ({"secret-key": "s\n", "history-key": "h\n"}, b"SELECT 2;\n")
    assert path.stat().st_mode & 0o777 == 0o600
    assert [*tmp_path.iterdir()] == [path]


def test_it_replaces_nothing_else(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as other:
        other.writestr("manifest.json", "{}")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for name, reason in [
        ("notes.txt", "is not a backup, so it was left alone"),
        ("other.zip", "is not a backup, so it was left alone"),
        (".", "is a folder"),
        ("missing/a.zip", "Cannot write .*No such file"),
    ]:
        with pytest.raises(Refused, match=reason):
            archive.write(tmp_path / name, MANIFEST, MEMBERS)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_full_disk_leaves_the_earlier_backup(tmp_path):
    def until_full():
        yield b"SELECT"
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.zip"
    archive.write(path, MANIFEST, MEMBERS)
    with pytest.raises(Refused, match="No space left"):
        archive.write(path, MANIFEST, MEMBERS | {"database.sql": until_full()})
    assert contents(path)[2] == b"SELECT 1;\n"
    assert [*tmp_path.iterdir()] == [path]


def test_any_wrong_or_missing_byte_is_refused_or_harmless(tmp_path):
    path = tmp_path / "a.zip"
    archive.write(path, MANIFEST, MEMBERS)
    whole, expected, chance = path.read_bytes(), contents(path), random.Random(1)
    for place in range(len(whole)):
        wrong = bytearray(whole)
        wrong[place] ^= chance.randrange(1, 256)
        path.write_bytes(wrong)
        try:
            found = contents(path)
        except Refused:
            found = expected
        assert found == expected
    for length in range(2, len(whole), 7):
        path.write_bytes(whole[:length])
        with pytest.raises(Refused, match="cut short or damaged"):
            contents(path)


@pytest.mark.parametrize(
    ("changes", "stated", "reason"),
    [
        ({}, {"product": "other"}, "not an Alarmroom backup"),
        ({}, {"format": 2, "release": "9.0"}, "has format 2.*Alarmroom 9.0 or later"),
        ({}, {"format": "1"}, "damaged"),
        ({}, {"migrations": [1]}, "damaged"),
        ({}, {"sha256": []}, "damaged"),
        ({"history-key": None}, {}, "damaged"),
        ({"history-key": b"k" * (archive.SMALL_BYTES + 1)}, {}, "damaged"),
        ({"database.sql": b"SELECT 1;"}, {"resign": False}, "damaged"),
    ],
)
def test_a_wrong_manifest_or_member_is_named(tmp_path, changes, stated, reason):
    with pytest.raises(Refused, match=reason):
        contents(altered(tmp_path / "a.zip", changes, **stated))


def test_other_files_are_not_backups(tmp_path):
    (tmp_path / "dump.sql").write_bytes(members(SAMPLE)["database.sql"])
    (tmp_path / "empty").touch()
    for name in ("dump.sql", "empty", "."):
        with pytest.raises(Refused, match="not an Alarmroom backup"):
            contents(tmp_path / name)
    with pytest.raises(Refused, match=r"Cannot read .*No such file"):
        contents(tmp_path / "missing")
