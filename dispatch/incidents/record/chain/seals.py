"""What a seal is. Stored seals depend on every byte here: add a new format, never edit this one."""

import hmac
import json
import struct
from datetime import UTC
from decimal import Decimal
from functools import cache
from typing import NamedTuple, Self

from django.conf import settings

from dispatch.incidents.models import Entry

TIMES = ("at", "recorded_at")
TEXTS = ("kind", "code", "actor", "text", "personal")
REFERENCES = ("incident_id", "unit_id", "milestone_id", "status_id")

_LAYOUT = struct.Struct(">4sI16s16s")


class Seal(NamedTuple):
    """Content and link are apart so that an entry can be checked after its neighbor is gone."""

    key_id: bytes
    seq: int
    content: bytes
    link: bytes

    @classmethod
    def make(cls, entry: Entry, head: bytes) -> Self:
        """For the entry that follows `head`, which is empty at the start of a history."""
        key_id = current_key_id()
        content = _content(key_id, entry.seq, entry)
        return cls(key_id, entry.seq, content, _mac(key_id, b"link", content + head))

    @classmethod
    def of(cls, entry: Entry) -> Self | None:
        stored = bytes(entry.seal)
        return cls(*_LAYOUT.unpack(stored)) if len(stored) == _LAYOUT.size else None

    def __bytes__(self) -> bytes:
        return _LAYOUT.pack(*self)

    @property
    def has_key(self) -> bool:
        return self.key_id in _keys()

    @property
    def head(self) -> bytes:
        """Proof that a history ends here. Only the newest is stored, so none can be cut short."""
        return _mac(self.key_id, b"head", bytes(self))

    def fits(self, entry: Entry) -> bool:
        return self.has_key and self.content == _content(self.key_id, self.seq, entry)

    def follows(self, head: bytes) -> bool:
        return self.link == _mac(self.key_id, b"link", self.content + head)


def current_key_id() -> bytes:
    return next(iter(_keys()))


def fingerprint(key_id: bytes, text: str) -> str:
    """Stands for words that an entry must not hold. Without the key they cannot be guessed."""
    return _mac(key_id, b"words", text.encode()).hex() if key_id in _keys() else ""


def _keys() -> dict[bytes, bytes]:
    return _by_id(tuple(settings.HISTORY_KEYS))


@cache
def _by_id(keys: tuple[str, ...]) -> dict[bytes, bytes]:
    return {hmac.digest(key.encode(), b"key id", "sha256")[:4]: key.encode() for key in keys}


def _mac(key_id: bytes, purpose: bytes, message: bytes) -> bytes:
    return hmac.digest(_keys()[key_id], purpose + b":" + message, "sha256")[:16]


def _content(key_id: bytes, seq: int, entry: Entry) -> bytes:
    values = [
        seq,
        *(getattr(entry, name).astimezone(UTC).isoformat() for name in TIMES),
        *(str(getattr(entry, name)) for name in TEXTS),
        *(getattr(entry, name) for name in REFERENCES),
        # By number, since a row's id is not known until it is stored, and so is not sealed.
        entry.strikes.seq if entry.strikes else None,
        json.loads(json.dumps(entry.data), parse_float=_as_stored),
    ]
    return _mac(key_id, b"entry", json.dumps(values, sort_keys=True).encode())


def _as_stored(number: str) -> int | float:
    """PostgreSQL gives 1e+20 back as a whole number, and -0.0 without its sign."""
    exact = Decimal(number)
    return int(exact) if exact == int(exact) else float(number)
