"""What a page says. Its wording is text with {placeholders}, and never code."""

import re
from collections.abc import Mapping
from enum import StrEnum, auto
from typing import TypedDict

from dispatch.rules.errors import NotUnderstood


class Kind(StrEnum):
    DISPATCH = auto()
    UPDATE = auto()
    CANCELLATION = auto()
    TEST = auto()


class Facts(TypedDict):
    kind: str
    incident: str
    at: str  # ISO 8601, in the call's time zone
    jurisdiction: str
    city: str
    nature: str
    nature_code: str
    priority: int
    alarm: int
    location: str
    latitude: float | None
    longitude: float | None
    business: str
    cross_streets: str
    map_page: str
    channel: str
    units: list[str]  # that this kind of news is about
    assigned: list[str]
    cancelled: list[str]
    changes: str
    cautions: str
    # Blank unless the pager is allowed personal details.
    callback: str
    comments: str
    patient: str


WORDING_LIMIT = 2000

KEY_LINES = """\
CALL: {headline}
ADDR: {location}
CITY: {city}
PLACE: {business}
CROSS: {cross_streets}
UNIT: {units}
ID: {incident}
GPS: {gps}
TIME: {time}
CHANNEL: {channel}
INFO: {changes} {cautions} {patient} {comments}
CALLBACK: {callback}"""

BRIEF = """\
{location}, {city}
{business}
{changes}
{cautions}
Units: {units}
Channel: {channel}
{patient} {comments}
Callback: {callback}
#{incident} at {time}"""

RUN_SHEET = """\
{headline}
#{incident}  {date} {time}

Location: {location}, {city}
Place: {business}
Cross streets: {cross_streets}
Map page: {map_page}
Point: {gps}

Units: {units}
On the call: {assigned}
Channel: {channel}

Changes: {changes}
CAUTION: {cautions}
Patient: {patient}
Comments: {comments}
Callback: {callback}"""

_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_LEADS = {Kind.UPDATE: "UPDATE ", Kind.CANCELLATION: "CANCELLED ", Kind.TEST: "TEST "}


def example(kind: Kind, at: str, *, personal: bool = False) -> Facts:
    """An illustrative call, for previews and tests."""
    changes = {
        Kind.UPDATE: "Location is now 100 EXAMPLE ST.",
        Kind.CANCELLATION: "E1 is cancelled. L1 is cancelled.",
        Kind.TEST: "This is only a test. Do not respond.",
    }
    units = [] if kind == Kind.TEST else ["E1", "L1"]
    return Facts(
        kind=kind.value,
        incident="EXAMPLE",
        at=at,
        jurisdiction="EXAMPLE",
        city="Example City",
        nature="Test page" if kind == Kind.TEST else "House fire",
        nature_code="EXAMPLE",
        priority=1,
        alarm=0,
        location="100 EXAMPLE ST",
        latitude=None if kind == Kind.TEST else 33.45,
        longitude=None if kind == Kind.TEST else -112.07,
        business="Example Market",
        cross_streets="1ST AVE / 2ND AVE",
        map_page="12",
        channel="A2",
        units=units,
        assigned=[] if kind == Kind.CANCELLATION else units,
        cancelled=units if kind == Kind.CANCELLATION else [],
        changes=changes.get(kind, ""),
        cautions="" if kind == Kind.TEST else "Stage for police.",
        callback="555-0100" if personal else "",
        comments="The caller's words." if personal else "",
        patient="The patient's details." if personal else "",
    )


def one_line(text: str) -> str:
    """No line break, control code or change of writing direction."""
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())


def _as_text(value: object) -> str:
    """Some parsers find a KEY: anywhere in a line, so only a time of day keeps its colon."""
    text = one_line(", ".join(value) if isinstance(value, list) else str(value))
    return re.sub(r"(\b\d\d?(?::\d\d)+)|:", lambda found: found[1] or " -", text)


def placeholders(facts: Facts) -> dict[str, str]:
    point = facts["latitude"], facts["longitude"]
    derived = {
        "headline": _LEADS.get(Kind(facts["kind"]), "") + facts["nature"],
        "gps": "" if None in point else "{:.6f},{:.6f}".format(*point),
        "date": facts["at"][:10],
        "time": facts["at"][11:19],
        "alarm": facts["alarm"] or "",
    }
    given = {k: v for k, v in facts.items() if k not in ("at", "latitude", "longitude")}
    return {name: _as_text(value) for name, value in (given | derived).items()}


PLACEHOLDERS = tuple(sorted(placeholders(example(Kind.DISPATCH, ""))))


def check_wording(wording: str, *, titled: bool = False) -> None:
    names = _PLACEHOLDER.findall(wording)
    if unknown := [name for name in names if name not in PLACEHOLDERS]:
        known = ", ".join(PLACEHOLDERS)
        raise NotUnderstood(f"{{{unknown[0][:40]}}} is no placeholder. They are: {known}.")
    if re.search(r"[{}]", _PLACEHOLDER.sub("", wording)):
        raise NotUnderstood("A brace has no partner. Write a placeholder as {location}.")
    if not (titled or {"headline", "kind"} & set(names)):
        raise NotUnderstood("Use {headline} or {kind}, or a cancellation would read as a dispatch.")


def worded(wording: str, facts: Facts) -> str:
    """A line whose placeholders are all blank is left out."""
    values = placeholders(facts)
    return "\n".join(_filled(line, values) for line in wording.splitlines() if _says(line, values))


def subject(facts: Facts) -> str:
    """One line, with no "=?", which would start an encoded word in a mail header."""
    return worded("{headline} at {location}", facts).replace("=?", "= ?")[:120]


def _says(line: str, values: Mapping[str, str]) -> bool:
    names = _PLACEHOLDER.findall(line)
    return not names or any(values.get(name) for name in names)


def _filled(line: str, values: Mapping[str, str]) -> str:
    return one_line(_PLACEHOLDER.sub(lambda found: values.get(found[1], ""), line))
