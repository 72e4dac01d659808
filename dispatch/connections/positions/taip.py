"""Trimble's TAIP: the PV and LN reports."""

import re
from datetime import datetime

from dispatch.connections.positions import reports
from dispatch.connections.positions.reports import Sentence, Unusable
from dispatch.rules.fixes import Dropped

# The id and the checksum are each an option of the modem.
_MESSAGE = re.compile(
    r">R(?P<kind>[A-Z]{2})(?P<body>[^;*<]*)(?P<fields>(?:;[^;*<]*)*)(?:\*(?P<sum>[0-9A-Fa-f]{2}))?<"
)
# Time, latitude, longitude, source and age; then the parts of a second, and of a degree.
_LAYOUTS = {
    "PV": (re.compile(r"(\d{5})([+-]\d{7})([+-]\d{8})\d{6}(\d)(\d)"), 1, 10**5),
    "LN": (re.compile(r"(\d{8})([+-]\d{9})([+-]\d{10})[+-].{23,}(\d)(\d)"), 1000, 10**7),
}
NO_SOURCE, NOT_AVAILABLE = "9", "0"


def read(line: str, now: datetime) -> Sentence:
    prefix, start, rest = line.partition(">")
    if not (message := _MESSAGE.fullmatch(start + rest)):
        raise Unusable(Dropped.UNREADABLE)
    if message["sum"]:
        reports.require_checksum(message.string[: message.start("sum")], message["sum"])
    named = re.search(r";ID=([^;]*)", message["fields"])
    tracker = reports.checked_tracker(named[1] if named else prefix.rstrip(", "))
    if message["kind"] == "ID":
        return Sentence(tracker=reports.checked_tracker(message["body"]))
    if message["kind"] not in _LAYOUTS:
        return Sentence()
    layout, a_second, a_degree = _LAYOUTS[message["kind"]]
    if not (body := layout.fullmatch(message["body"])):
        raise Unusable(Dropped.UNREADABLE)
    time, north, east, source, age = body.groups()
    if source == NO_SOURCE or age == NOT_AVAILABLE:
        raise Unusable(Dropped.VOID)
    at = reports.nearest_moment(int(time) / a_second, now)
    return Sentence(reports.checked_fix(int(north) / a_degree, int(east) / a_degree, at), tracker)
