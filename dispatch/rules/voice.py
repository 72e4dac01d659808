"""The words that go out over the radio.

A script is phrases with commas between. A phrase whose placeholders are all empty drops out.
"""

import re
from collections.abc import Mapping, Sequence

from dispatch.rules.errors import NotUnderstood
from dispatch.rules.spoken_numbers import cardinal

PLACEHOLDERS = (
    *("units", "units_by_type", "channel", "assignment", "nature", "call_type", "determinant"),
    *("location", "address", "address_digits", "business", "cross_streets", "map_page"),
    *("details", "cautions"),
)
NORMAL = "{units}, channel {channel}, {nature}, {location}, {cautions}, {units}, channel {channel}."
BUSY = "{units}, check your terminals for dispatch, {cautions}."

_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_AGE = re.compile(
    r"(?<![\w.])([0-9]{1,3})[ -]?"
    r"(?:(?:y/o|y\.o\.?|yo)(?: ?([mf]))?|(year|yr|month|week|day)s?[ -]old(?: ([mf]))?)(?![\w/])",
    re.IGNORECASE,
)


def check_script(script: str) -> None:
    used = set(_PLACEHOLDER.findall(script))
    if unknown := sorted(used - set(PLACEHOLDERS)):
        known = ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)
        raise NotUnderstood(f"{{{unknown[0][:40]}}} is not a placeholder. They are: {known}.")
    if re.search(r"[{}]", _PLACEHOLDER.sub("", script)):
        raise NotUnderstood("A brace is not paired. Write a placeholder as {units}.")
    if not used & {"units", "units_by_type"}:
        raise NotUnderstood("A script must name the units, with {units} or {units_by_type}.")
    if "cautions" not in used:
        raise NotUnderstood("A script must have {cautions}, which tells units to stage for police.")


def speak(script: str, parts: Mapping[str, str], times: int = 1) -> str:
    """Fill in a checked script. What the parts hold is never read as a placeholder."""
    phrases = []
    for phrase in script.removesuffix(".").split(","):
        names = _PLACEHOLDER.findall(phrase)
        if not names or any(parts.get(name) for name in names):
            filled = _PLACEHOLDER.sub(lambda found: parts.get(found[1], ""), phrase)
            phrases.append(" ".join(filled.split()))
    message = ", ".join(filter(None, phrases))
    return ". Repeating: ".join([message] * times) + ("." if script.endswith(".") else "")


def listed(names: Sequence[str]) -> str:
    if len(names) < 3:
        return " and ".join(names)
    return f"{', '.join(names[:-1])}, and {names[-1]}"


def mid_sentence(text: str) -> str:
    """Without its opening capital, unless that belongs to an abbreviation such as CO."""
    return text[0].lower() + text[1:] if text[1:2].islower() else text


def spoken_details(text: str) -> str:
    """Free text with its ages in words: "87 yo F" is "eighty seven year old female"."""

    def age(found: re.Match[str]) -> str:
        span = (found[3] or "year").lower().replace("yr", "year")
        sex = {"m": " male", "f": " female", "": ""}[(found[2] or found[4] or "").lower()]
        return f"{cardinal(int(found[1])).replace('-', ' ')} {span} old{sex}"

    return _AGE.sub(age, " ".join(text.split())).rstrip(".")


def elapsed_notice(seconds: int) -> str:
    count, unit = (seconds, "second") if seconds % 60 else (seconds // 60, "minute")
    return f"Command, {count} {unit} elapsed time notification."
