"""Numbered routes: US-60, U.S. Highway 60 and US60 are one road, and HWY 60 may be it."""

import re

from dispatch.geo.addresses.spellings import STATE

ANY = "HIGHWAY"
_ROUTE = "HIGHWAY|HWY|HW|HY|HIWAY|ROUTE|RTE|RT"
_ROAD = f"(?:{_ROUTE}|ROAD|RD)"
_SYSTEMS = {
    "I": rf"(?:INTERSTATE|IH|I)(?: {_ROAD})?",
    "US": rf"(?:U ?S|UNITED STATES)(?: {_ROAD})?|USH",
    "CR": rf"(?:COUNTY|CNTY|CTY|CO)(?: TRUNK)? {_ROAD}|COUNTY|C ?R|CTH",
    "SR": rf"(?:STATE|ST) {_ROAD}|SR|SH|STH|^S R|^(?:{STATE})(?: STATE)?(?: (?:{_ROUTE}))?",
    "FM": rf"(?:FARM TO MARKET|F ?M)(?: {_ROAD})?|FARM {_ROAD}",
    "TR": rf"(?:TOWNSHIP|TWP|TOWN) {_ROAD}|TR",
    ANY: _ROUTE,
}
_SYSTEM = "|".join(f"(?P<{name}>{words})" for name, words in _SYSTEMS.items())
_NUMBERED = re.compile(
    rf"\b(?:{_SYSTEM})(?: NO)? ?(?P<number>[0-9]{{1,4}}[A-Z]?)\b(?: (?:{_ROUTE})$)?"
)
# Some states letter their roads: COUNTY ROAD KK.
_LETTERED = re.compile(
    rf"(?:(?P<CR>(?:COUNTY|CNTY|CTY|CO) {_ROAD}|CR|CTH)|(?P<SR>STATE {_ROAD}|SR)"
    rf"|(?P<{ANY}>{_ROUTE})) (?P<number>(?P<letter>[A-Z])(?P=letter)?)"
)
_STEM = re.compile(rf"(OLD|)({'|'.join(_SYSTEMS)})([0-9].*|[A-Z]{{1,2}})")


def is_lettered(text: str) -> bool:
    return bool(_LETTERED.fullmatch(text))


def as_route(text: str) -> str:
    """The words with their route in one spelling, or nothing if they name none."""
    if not (found := _LETTERED.fullmatch(text) or _NUMBERED.search(text)):
        return ""
    system = next(name for name in _SYSTEMS if found.groupdict().get(name))
    return f"{text[: found.start()]}{system}{found['number']}{text[found.end() :]}"


def same_routes(stem: str) -> set[str]:
    """A route's other stems. A highway may be of any system, and a file may not say which."""
    if not (found := _STEM.fullmatch(stem)):
        return set()
    old, system, number = found.groups()
    others = _SYSTEMS if system == ANY else [ANY] * (system in ("US", "SR"))
    return {old + other + number for other in others}
