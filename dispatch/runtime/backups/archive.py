"""The backup file: a ZIP archive of a manifest, the database as SQL, and the keys."""

import hashlib
import io
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import IO, Any, get_origin

from dispatch.rules.errors import Refused

PRODUCT = "alarmroom"
FORMAT = 1
MANIFEST = "manifest.json"
DATABASE = "database.sql"
# These have the same names in the data folder. A restore writes no other.
SECRET_KEY, HISTORY_KEY, DEMO_PASSWORDS = "secret-key", "history-key", "demo-passwords.json"
SMALL_BYTES = 1 << 20  # the limit of every member but the database

# What zipfile raises depends on which byte is wrong.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Manifest:
    release: str
    taken_at: str
    postgres: str
    migrations: list[str]
    sha256: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Backup:
    """An open file, every byte of which has been checked."""

    manifest: Manifest
    archive: zipfile.ZipFile

    def database(self) -> IO[bytes]:
        return io.BufferedReader(self.archive.open(DATABASE))  # type: ignore[type-var]

    def files(self) -> dict[str, str]:
        names = (SECRET_KEY, HISTORY_KEY, DEMO_PASSWORDS)
        return {n: self.archive.read(n).decode() for n in names if n in self.manifest.sha256}


def write(path: Path, manifest: Manifest, members: Mapping[str, Iterable[bytes]]) -> None:
    """Write it under another name and read it back, so that `path` only ever holds a whole one."""
    try:
        target = Path(os.path.realpath(path))
        _check_replaceable(target)
        handle, name = tempfile.mkstemp(".partial", ".alarmroom-backup-", target.parent)
        draft = Path(name)
        try:
            with os.fdopen(handle, "wb") as file:
                _pack(file, manifest, members)
                file.flush()
                os.fsync(file.fileno())
            with read(draft):
                pass
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        _sync(target.parent)
    except OSError as error:
        raise Refused(f"Cannot write {path}: {error.strerror}.") from None


@contextmanager
def read(path: Path) -> Iterator[Backup]:
    with _opened(path) as (archive, stated):
        if stated["format"] > FORMAT:
            raise Refused(
                f"{path} has format {stated['format']}, and this release reads up to {FORMAT}. "
                f"Restore it with Alarmroom {stated.get('release')} or later."
            )
        try:
            manifest = _manifest(stated)
            for name in {DATABASE, SECRET_KEY, HISTORY_KEY, *manifest.sha256}:
                _check_member(archive, name, manifest.sha256[name])
        except _DAMAGE:
            raise _damaged(path) from None
        yield Backup(manifest, archive)


def _pack(file: IO[bytes], manifest: Manifest, members: Mapping[str, Iterable[bytes]]) -> None:
    digests = {}
    # A low level: the machine is dispatching meanwhile.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, chunks in members.items():
            digest = hashlib.sha256()
            with archive.open(name, "w", force_zip64=name == DATABASE) as member:
                for chunk in chunks:
                    digest.update(chunk)
                    member.write(chunk)
            digests[name] = digest.hexdigest()
        stated = {"product": PRODUCT, "format": FORMAT, **asdict(replace(manifest, sha256=digests))}
        archive.writestr(MANIFEST, json.dumps(stated, indent=2) + "\n")


def _check_replaceable(path: Path) -> None:
    if path.is_dir():
        raise Refused(f"{path} is a folder. Name a file in it, such as {path / 'center.zip'}.")
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return
    try:
        with _opened(path):
            pass
    except Refused:
        raise Refused(
            f"{path} exists and is not a backup, so it was left alone. Choose another name."
        ) from None


def _sync(folder: Path) -> None:
    handle = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)


@contextmanager
def _opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, dict[str, Any]]]:
    """The archive and its manifest, if it says that it is one of ours."""
    foreign = Refused(f"{path} is not an Alarmroom backup. Name a file that `backup` wrote.")
    try:
        if path.exists() and not path.is_file():
            raise foreign
        file = path.open("rb")
    except OSError as error:
        raise Refused(f"Cannot read {path}: {error.strerror}.") from None
    with file:
        starts_as_zip = file.read(2) == b"PK"
        try:
            archive = zipfile.ZipFile(file)
            if MANIFEST not in archive.namelist():
                raise _damaged(path) if DATABASE in archive.namelist() else foreign
            with archive.open(MANIFEST) as member:
                stated = json.loads(member.read(SMALL_BYTES))
        except _DAMAGE:
            raise (_damaged(path) if starts_as_zip else foreign) from None
        if not isinstance(stated, dict) or stated.get("product") != PRODUCT:
            raise foreign
        if not isinstance(stated.get("format"), int):
            raise _damaged(path)
        yield archive, stated


def _manifest(stated: Mapping[str, Any]) -> Manifest:
    for each in fields(Manifest):
        if type(stated[each.name]) is not (get_origin(each.type) or each.type):
            raise ValueError(each.name)
    if not all(isinstance(name, str) for name in stated["migrations"]):
        raise ValueError("migrations")
    return Manifest(**{each.name: stated[each.name] for each in fields(Manifest)})


def _check_member(archive: zipfile.ZipFile, name: str, sha256: str) -> None:
    if name != DATABASE and archive.getinfo(name).file_size > SMALL_BYTES:
        raise ValueError(name)
    digest = hashlib.sha256()
    with archive.open(name) as member:
        while chunk := member.read(SMALL_BYTES):
            digest.update(chunk)
    if digest.hexdigest() != sha256:
        raise ValueError(name)


def _damaged(path: Path) -> Refused:
    return Refused(f"{path} is cut short or damaged. Copy it again, or use another backup.")
