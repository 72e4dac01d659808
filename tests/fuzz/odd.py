"""Values that have broken other programs, and ways to spoil good text with them."""

import re

from hypothesis import strategies as st

CHARACTERS = [
    *("\x00", "a\x00b", "\x1b[2J", "\r\n", "\t", "\x85", "\u2028", " ", ""),
    *("\u200b", "\u202e", "\u0301", "\u00a8", "\uffff", "\U0001f692"),
    *("\u00df" * 15, "\ufdfa" * 30, "\u0130", "\uff0c", "\uff08"),  # These change when normalized.
    *("%", "%s", "%(a)s", "{0}", "{a.b}", "{", "\\", "'", '"', "<b>", "..", "/", "=1+1"),
    *("#", "@", ";", ",", "(", "|", "*", "-", "A" * 70, "A" * 3000),
]
NUMBERS = [
    *("0", "-1", "-0", "1.5", "1e3", "1_0", "32767", "32768", "999999999", "2147483647"),
    *("2147483648", "9223372036854775808", "9" * 40, "9" * 5000, "1e308", "1e-320", "1e999999"),
    *("NaN", "sNaN", "inf", "-Infinity", "\u00b2", "\u0663", "\u2460", "\u1369", "\uff11"),
]
TIMES = [
    *("0001-01-01", "9999-12-31", "1901-01-01", "9998-12-31", "2026-02-30", "0000-01", "24:00"),
    *("0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59-23:59", "0001-01-01 00:00"),
    *(
        "9999-12-31 23:59",
        "0001-01-01T00:00:00Z",
        "1901-01-01T00:00:00Z",
        "2026-06-01T12:00:00+23:59:59.5",
    ),
]
SHAPES = ["null", "[]", "{}", "[" * 2000, '{"type": "Polygon", "coordinates": [[[1e999]]]}']
# What a query string or a form can carry.
TEXTS = [*CHARACTERS, *NUMBERS, *TIMES, *SHAPES, "90, 180", "-90.0, -180.0"]
# Half of a surrogate pair arrives only escaped in JSON, or as a shell's undecodable argument.
SURROGATES = ["\ud800", "a\udc80"]


def _nested(depth):
    value = []
    for _ in range(depth):
        value = [value]
    return value


JSON = [
    *(None, True, [], {}, [None], [[]], {"a": {}}, _nested(100), ["E1"] * 500, ["\x00"]),
    *(0, -1, 32767, 32768, 2**31 - 1, 2**31, 2**63, 10**400, 0.5, 1e308, 5e-324, 90, -180),
]


def suiting(name, good, random):
    """An odd text, usually of the kind that a field with this name and good value reads."""
    if random.random() < 0.75:
        if re.search(r"(^|_)(at|date|after|before|start|end|first|last|month)$", name):
            return random.choice(TIMES)
        if re.fullmatch(r"-?[0-9.]+", str(good)) or re.search(r"seconds|miles|hz|^p(age)?$", name):
            return random.choice(NUMBERS)
    return random.choice(TEXTS)


words = st.sampled_from([*TEXTS, *SURROGATES]) | st.text(st.characters(), max_size=12)


@st.composite
def spoiled(draw, good, extra=words):
    """Good text with up to three slips: a word replaced, glued to, added, doubled or left out."""
    parts = draw(good).split(" ")
    for _ in range(draw(st.integers(0, 3))):
        at, other = draw(st.integers(0, len(parts) - 1)), draw(extra)
        word = parts[at]
        slips = (other, word + other, other + word, f"{word} {other}", f"{word} {word}", "")
        parts[at] = draw(st.sampled_from(slips))
    return " ".join(parts)
