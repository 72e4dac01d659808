"""Refusals. The message is for the person who asked, and names the cause."""

from collections.abc import Iterable

from rapidfuzz import fuzz, process


class Refused(Exception):
    """The request changed nothing."""


class NotUnderstood(Refused):
    """The request is malformed, is ambiguous or names something unknown."""


class Forbidden(Refused):
    """The asker's role does not allow it."""


class Conflict(Refused):
    """The present state of an incident, a unit or a row does not allow it."""


def nearest(name: str, known: Iterable[str], limit: int = 3) -> list[str]:
    """The known names most like a mistyped one, best first."""
    matches = process.extract(
        name.upper(), sorted(known), scorer=fuzz.ratio, limit=limit, score_cutoff=55
    )
    return [match for match, _score, _index in matches]


class Unknown(NotUnderstood):
    """A name that is not on file, with the nearest ones that are."""

    def __init__(self, what: str, name: str, known: Iterable[str] = ()) -> None:
        name = name[:40]
        self.suggestions = nearest(name, known)
        hint = f" Did you mean {' or '.join(self.suggestions)}?" if self.suggestions else ""
        super().__init__(f'Unknown {what} "{name}".{hint}')
