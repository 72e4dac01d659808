"""NMEA 0183's RMC and GGA, from any talker. The standard has no id, so each maker adds its own."""

import re
from datetime import date, datetime, time

import pynmea2

from dispatch.connections.positions import reports
from dispatch.connections.positions.reports import Sentence, Unusable
from dispatch.rules.fixes import Dropped, Fix

_LINE = re.compile(
    r"(?P<before>[^$]*)\$(?P<body>[^$*]+)(?:\*(?P<sum>[0-9A-Fa-f]{2})(?P<after>[,; ][^$*]*)?)?"
)
# Sentences whose first field is the sender's id.
NAMING = {"PCPTI", "PCSCU", "PMID", "PGID", "GPFID", "GPSTN"}
STANDARD_FIELDS = {"RMC": 11, "GGA": 14}
# Later versions add letters to RMC. Of the first, these mean none, typed in and simulated.
_LETTER = re.compile(r"[ACDEFMNPRSUV]?")
VOID_MODES = (["N"], ["M"], ["S"])
MEASURED_QUALITIES = range(1, 7)


def read(line: str, now: datetime) -> Sentence:
    if not (found := _LINE.fullmatch(line)):
        raise Unusable(Dropped.UNREADABLE)
    if found["sum"]:
        reports.require_checksum(found["body"], found["sum"])
    name, *fields = found["body"].split(",")
    if name in NAMING and fields:
        return Sentence(tracker=reports.checked_tracker(fields[0]))
    if name.startswith("P") or name[2:] not in STANDARD_FIELDS:
        return Sentence()
    if not found["sum"]:
        raise Unusable(Dropped.CHECKSUM)
    added = [each for each in fields[STANDARD_FIELDS[name[2:]] :] if not _LETTER.fullmatch(each)]
    ids = (each.strip(",;: ") for each in (found["before"], found["after"] or "", *added[-1:]))
    tracker = reports.checked_tracker(next(filter(None, ids), "").removeprefix("ID="))
    try:
        return Sentence(_fix(pynmea2.parse(found["body"]), now), tracker)
    except (ValueError, OverflowError):
        raise Unusable(Dropped.UNREADABLE) from None


def _fix(sentence: pynmea2.NMEASentence, now: datetime) -> Fix:
    dated = isinstance(sentence, pynmea2.RMC)
    if dated:
        measured = sentence.status == "A" and sentence.data[11:12] not in VOID_MODES
    else:
        measured = sentence.gps_qual in MEASURED_QUALITIES
    if not (measured and sentence.lat and sentence.lon):
        raise Unusable(Dropped.VOID)
    # pynmea2 hands back a field that it cannot convert as text, and a bad hemisphere as 0.
    clock = sentence.timestamp
    if not (
        isinstance(clock, time)
        and (not dated or isinstance(sentence.datestamp, date))
        and sentence.lat_dir in ("N", "S")
        and sentence.lon_dir in ("E", "W")
    ):
        raise Unusable(Dropped.UNREADABLE)
    seconds = 3600 * clock.hour + 60 * clock.minute + clock.second + clock.microsecond / 1e6
    at = sentence.datetime if dated else reports.nearest_moment(seconds, now)
    return reports.checked_fix(sentence.latitude, sentence.longitude, at)
