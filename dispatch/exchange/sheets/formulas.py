"""Text that a spreadsheet would run as a formula is written behind an apostrophe."""

import re

# Apostrophes already there count, so that `unescape` undoes exactly what `escape` did.
_FORMULA = re.compile(r"['\s]*[=+\-@]")
_QUOTED = re.compile(r'="([^"]*)"')


def escape(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unescape(text: str) -> str:
    if quoted := _QUOTED.fullmatch(text):  # ="3-1" is how other programs keep a code as text
        return quoted[1]
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
