"""Unpacks ZIP and gzip files within limits, under names of our own making."""

import gzip
import shutil
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import mkdtemp
from typing import IO

from dispatch.exchange.problems import Unreadable

MAX_UNPACKED_BYTES = 4 * 10**9
MAX_MEMBERS = 5000
MAX_NESTING = 2
# A mostly blank table shrinks two hundredfold; a file made to fill a disk, a thousandfold.
MAX_RATIO = 500
_ALWAYS_ALLOWED_BYTES = 100 * 10**6
_DAMAGED = "The archive is damaged or cut short. Make it again."

# Where each file is on the disk, by the name that its sender gave it.
Files = dict[PurePosixPath, Path]


class Scratch:
    """A temporary folder, and how much more one upload may unpack into it."""

    def __init__(self, root: Path, size: int, progress: Callable[[str, int, int], None]) -> None:
        self._root, self._progress = root, progress
        self._limit = min(MAX_UNPACKED_BYTES, max(_ALWAYS_ALLOWED_BYTES, MAX_RATIO * size))
        self._bytes = self._members = 0

    def folder(self) -> Path:
        return Path(mkdtemp(dir=self._root))

    def gunzip(self, path: Path) -> Path:
        with _refusing_damage(), gzip.open(path) as packed:
            return self._unpack(packed, self.folder() / "content", self._limit)

    def unzip(self, path: Path, wanted: Callable[[PurePosixPath], bool]) -> Files:
        """The members that are wanted, or else the only one."""
        with _refusing_damage(), zipfile.ZipFile(path) as archive:
            members = self.checked(archive)
            if len(members) > 1:
                members = {name: member for name, member in members.items() if wanted(name)}
            total = self._bytes + sum(member.file_size for member in members.values())
            self.require_room(total)
            folder, files = self.folder(), {}
            for number, (name, member) in enumerate(members.items()):
                with archive.open(member) as packed:
                    files[name] = self._unpack(packed, folder / str(number), total)
            return files

    def checked(self, archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
        self._members += len(archive.infolist())
        if self._members > MAX_MEMBERS:
            raise Unreadable(f"The archive holds more than the limit of {MAX_MEMBERS:,} files.")
        members = {}
        for member in archive.infolist():
            name = PurePosixPath(member.filename.replace("\\", "/"))
            shown = f'"{member.filename[:60]}" in the archive'
            if name.is_absolute() or ".." in name.parts or stat.S_ISLNK(member.external_attr >> 16):
                raise Unreadable(f"{shown} is a link, or lies outside it. Zip only plain files.")
            if member.flag_bits & 1:
                raise Unreadable(f"{shown} has a password. Zip it again without one.")
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # No other method can be unpacked a piece at a time.
                raise Unreadable(f'{shown} is packed in an unusual way. Zip it with "Deflate".')
            if name in members:
                raise Unreadable(f"{shown} is there twice.")
            if not (member.is_dir() or name.name.startswith(".") or "__MACOSX" in name.parts):
                members[name] = member
        return members

    def require_room(self, total: int) -> None:
        if total > self._limit:
            raise Unreadable(
                f"The file unpacks to more than {self._limit // 10**6:,} MB,"
                " which is the limit for one of its size."
            )

    def _unpack(self, packed: IO[bytes] | gzip.GzipFile, target: Path, total: int) -> Path:
        with target.open("xb") as file:
            while piece := packed.read(1 << 22):
                self._bytes += len(piece)
                self.require_room(self._bytes)
                self._progress("Unpacking", self._bytes, total)
                file.write(piece)
        return target

    def gather(self, files: dict[str, Path]) -> Path:
        """A folder that holds these files under these names, and nothing else for GDAL to find."""
        folder = self.folder()
        for name, path in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).symlink_to(path.resolve())
        return folder

    def own(self, path: Path, name: str) -> Path:
        """A copy that may be changed."""
        take = shutil.move if path.is_relative_to(self._root) else shutil.copyfile
        take(path, target := self.folder() / name)
        return target


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError):
        raise Unreadable(_DAMAGED) from None
