"""The data folder: the embedded servers' data, the keys, process ids and locks."""

import fcntl
import hashlib
import os
import secrets
import stat
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Self

from dispatch.rules.errors import Refused

PACKAGE = Path(__file__).resolve().parents[1]
# Where the packages are imported from: the checkout or, when installed, site-packages.
CHECKOUT = PACKAGE.parent
# The wheel carries templates/ and static/ inside the package.
INSTALLED = (PACKAGE / "templates").is_dir()

# A socket's path holds 103 bytes on macOS and 107 on Linux; ours add up to 23 to the folder's.
LONGEST_SOCKET_FOLDER = 80
SHORTEST_KEY = 32


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @classmethod
    def from_environment(cls) -> Self:
        named = Path(os.environ.get("ALARMROOM_DATA_DIR") or _usual_folder())
        try:
            return cls(named.expanduser())
        except RuntimeError:
            raise Refused(
                f"Cannot use {named} as the data folder: there is no such home. "
                "Set ALARMROOM_DATA_DIR to a folder that you can write."
            ) from None

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", self.path.resolve())

    @property
    def run(self) -> Path:
        return self.path / "run"

    @property
    def cluster(self) -> Path:
        return self.path / "postgres"

    @property
    def tag(self) -> str:
        """A short name for this folder, which marks the processes that serve it."""
        return "alarmroom-" + hashlib.sha256(bytes(self.path)).hexdigest()[:12]

    def create(self) -> None:
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.run.mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise Refused(
                f"Cannot use {self.path} as the data folder: {error.strerror}. "
                "Set ALARMROOM_DATA_DIR to a folder that you can write."
            ) from error
        # Even root is refused: it would leave files that the folder's owner cannot open.
        if self.run.stat().st_uid != os.geteuid():
            raise Refused(f"The data folder {self.path} is another user's. Run this as that user.")

    def pid_file(self, name: str) -> Path:
        return self.run / f"{name}.pid"

    def lock(self, name: str, mode: int = fcntl.LOCK_EX) -> IO[str]:
        """Wait for a lock, which lasts until the file is closed or this process dies."""
        file = (self.run / f"{name}.lock").open("a")
        try:
            fcntl.flock(file, mode)
        except BaseException:
            file.close()
            raise
        return file

    def is_locked(self, name: str) -> bool:
        try:
            self.lock(name, fcntl.LOCK_EX | fcntl.LOCK_NB).close()
        except BlockingIOError:
            return True
        return False

    def write_private(self, file: Path, text: str) -> None:
        """Write a file for our eyes only, in one step, so that nobody reads half of it."""
        with tempfile.NamedTemporaryFile("w", dir=self.run, delete=False) as draft:
            draft.write(text)
            draft.flush()
            os.fsync(draft.fileno())
        Path(draft.name).replace(file)

    def secret_key(self) -> str:
        return self._secret("secret-key")

    def history_keys(self) -> list[str]:
        """The first seals new entries. Any others check the entries that they once sealed."""
        source = "ALARMROOM_HISTORY_KEY"
        if not (text := os.environ.get(source)):
            source, text = str(self.path / "history-key"), self._secret("history-key")
        keys = text.removeprefix("\ufeff").replace(",", " ").split()
        if min(map(len, keys), default=0) < SHORTEST_KEY:
            raise Refused(
                f"{source} must hold the history key: at least {SHORTEST_KEY} characters, "
                "with no space or comma."
            )
        return keys

    def _secret(self, name: str) -> str:
        self.create()
        file = self.path / name
        with self.lock(name):
            if not file.exists():
                self.write_private(file, secrets.token_urlsafe(50) + "\n")
        return file.read_text().strip()

    def socket_path(self, inside: Path) -> Path:
        """A name for a path in this folder by which a client can reach a socket there.

        The folder's own name may be too long for a socket, or hold a character that means
        something in a connection string. A private link in /tmp then stands in for it.
        """
        if len(bytes(self.path)) <= LONGEST_SOCKET_FOLDER and not set(",;?#%") & set(
            str(self.path)
        ):
            return inside
        link = own_temporary_folder("links", 0o700) / self.tag
        try:
            link.symlink_to(self.path)
        except FileExistsError:
            os.utime(link, follow_symlinks=False)
        return link / inside.relative_to(self.path)


def _usual_folder() -> Path:
    if not INSTALLED:
        return CHECKOUT / "var"
    if (chosen := Path(os.environ.get("XDG_DATA_HOME", ""))).is_absolute():
        return chosen / "alarmroom"
    shared = "Library/Application Support" if sys.platform == "darwin" else ".local/share"
    return Path("~", shared, "alarmroom")


def own_temporary_folder(purpose: str, mode: int) -> Path:
    """A folder in /tmp that is certainly ours, although anyone could have taken its name."""
    path = Path(f"/tmp/alarmroom-{purpose}-{os.geteuid()}")
    path.mkdir(mode=0o700, exist_ok=True)
    status = path.lstat()
    if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.geteuid():
        raise Refused(f"{path} belongs to another user. Remove it and try again.")
    path.chmod(mode)
    return path
