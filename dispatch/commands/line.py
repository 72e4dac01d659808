"""Reads a CAD line word by word. Commas or spaces separate words; free text stays as typed."""

import re
from typing import TypeVar

from dispatch.audit.fields import split_codes
from dispatch.incidents.finding import find_incident, find_unit, find_units
from dispatch.incidents.models import Incident
from dispatch.region.models import Unit
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import normal_code

T = TypeVar("T")

LINE_LIMIT = 2100
_AT_TIME = re.compile(r"[\s,]AT[\s,]+([0-9][^\s,]*(?: [0-9]{1,2}:\S+)?)\s*$", re.IGNORECASE)
_WORD = re.compile(r"[^\s,]+")


class Misspoken(NotUnderstood):
    """The line does not have the command's form. The answer adds that form."""


class Line:
    def __init__(self, text: str) -> None:
        if len(text) > LINE_LIMIT:
            raise NotUnderstood(f"A command line is at most {LINE_LIMIT} characters.")
        if re.search(r"[\x00\ud800-\udfff]", text):
            raise NotUnderstood("The line holds a character that is not text.")
        self._left = text

    def peek(self) -> str:
        return self._next()[0]

    def optional(self) -> str:
        word, self._left = self._next()
        return word

    def _next(self) -> tuple[str, str]:
        """The next word and what follows it. One made only of invisible characters is no word."""
        for match in _WORD.finditer(self._left):
            if word := normal_code(match[0]):
                return word, self._left[match.end() :]
        return "", ""

    def word(self, what: str) -> str:
        if word := self.optional():
            return word
        raise Misspoken(f"The {what} is missing.")

    def take(self, word: str) -> bool:
        """Consume the next word if it is this one."""
        return self.peek() == word and bool(self.optional())

    def one_of(self, *words: str) -> str:
        if self.peek() not in words:
            raise Misspoken(f"Give {' or '.join(words)}.")
        return self.optional()

    def number(self, what: str) -> int:
        word = self.word(what)
        if not re.fullmatch(r"[0-9]{1,9}", word):
            raise Misspoken(f'The {what} must be a whole number, not "{word[:40]}".')
        return int(word)

    def incident(self) -> Incident:
        word = self.word("incident")
        return find_incident(word + self.optional() if word == "#" else word)

    def unit(self) -> Unit:
        return find_unit(self.word("unit"))

    def units(self, *, required: bool = True) -> list[Unit]:
        """All the words that are left, as call signs."""
        call_signs = split_codes(self.text())
        if required and not call_signs:
            raise Misspoken("The unit is missing.")
        return find_units(call_signs)

    def text(self, required: str = "") -> str:
        """All that is left, as typed."""
        text, self._left = self._left.lstrip(", \t").strip(), ""
        if required and not text:
            raise Misspoken(f"The {required} is missing.")
        return text

    def split_off(self, mark: str) -> str:
        """The free text after a mark. The words before it are left to be read."""
        self._left, _, text = self._left.partition(mark)
        return text.strip()

    def time_at_end(self) -> str:
        """The time of a line that ends in `AT TIME`. What is before it is left to be read."""
        if found := _AT_TIME.search(self._left):
            self._left = self._left[: found.start()]
        return found[1] if found else ""

    def word_after(self, keyword: str) -> str:
        """The last word of a line that ends in the keyword and that word."""
        if found := re.search(rf"[\s,]{keyword}[\s,]+([^\s,]+)[\s,]*$", self._left, re.IGNORECASE):
            self._left = self._left[: found.start()]
        return found[1] if found else ""

    def last(self, value: T) -> T:
        """Pass on what was just read, provided that nothing follows it."""
        self.end()
        return value

    def end(self) -> None:
        if extra := self.peek():
            raise Misspoken(f'"{extra[:40]}" was not expected.')
