"""From one sender's bytes to reports."""

import re
from collections.abc import Iterator
from datetime import datetime

from dispatch.connections.positions import nmea, taip
from dispatch.connections.positions.reports import Report, Sentence, Unusable
from dispatch.rules.fixes import Dropped

LONGEST_LINE = 512
# Not every modem ends its lines.
_BETWEEN = re.compile(r"[\r\n\0]+|(?<=<)|(?<=\*[0-9A-Fa-f]{2})(?=\$)")


class Reader:
    """For one datagram, or one connection. A sentence that only names a tracker holds for both."""

    def __init__(self, sender: str) -> None:
        self.sender = sender
        self.named = ""
        self.unfinished = ""

    def feed(self, data: bytes, now: datetime, *, last: bool = False) -> list[Report | Dropped]:
        lines = _BETWEEN.split(self.unfinished + data.decode("latin-1"))
        # Just enough of an endless line is kept to know that it is too long.
        self.unfinished = "" if last else lines.pop()[: LONGEST_LINE + 1]
        return list(self._reports([_read(line, now) for line in lines if line.strip()]))

    def _reports(self, read: list[Sentence | Dropped]) -> Iterator[Report | Dropped]:
        # Some modems name themselves after the fix.
        names = (each.tracker for each in read if isinstance(each, Sentence) and not each.fix)
        self.named = self.named or next(filter(None, names), "")
        for each in read:
            if isinstance(each, Dropped):
                yield each
            elif each.fix:
                tracker = each.tracker or self.named or self.sender.upper()
                yield Report(tracker, each.fix, self.sender)
            elif each.tracker:
                self.named = each.tracker


def _read(line: str, now: datetime) -> Sentence | Dropped:
    if len(line) > LONGEST_LINE or not line.isascii():
        return Dropped.UNREADABLE
    line = line.strip()
    try:
        return taip.read(line, now) if line.endswith("<") else nmea.read(line, now)
    except Unusable as unusable:
        return unusable.reason
