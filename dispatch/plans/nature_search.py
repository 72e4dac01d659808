"""Finding natures by their codes, or by words of their descriptions."""

import re
from collections.abc import Iterable
from enum import IntEnum

from dispatch.plans.models import Nature
from dispatch.rules.errors import Unknown

MOST_LISTED = 12


class Fit(IntEnum):
    """How a nature answers what was typed, best first."""

    CODE = 0
    DESCRIPTION = 1
    START_OF_CODE = 2
    WORDS = 3
    WORDS_WITH_CATEGORY = 4


class SeveralNatures(Unknown):
    def __init__(self, typed: str, natures: list[Nature]) -> None:
        listed, more = natures[:MOST_LISTED], len(natures) - MOST_LISTED
        self.suggestions = [nature.code for nature in listed]
        named = "; ".join(map(str, listed)) + (f"; and {more} more" if more > 0 else "")
        self.args = (f'"{typed[:64]}" fits {len(natures)} natures: {named}.',)


def words(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())


def ranked(typed: str) -> list[Nature]:
    """The code itself, the description itself, codes that begin so, then words in any order."""
    return [nature for nature, _fits in _fitting(typed, None)]


def described_by(typed: str, among: Iterable[Nature] | None = None) -> list[Nature]:
    """Those with just this description or, failing that, with these words in theirs."""
    found = _fitting(typed, among)
    whole = [nature for nature, fits in found if Fit.DESCRIPTION in fits]
    return whole or [nature for nature, fits in found if Fit.WORDS in fits]


def _fitting(typed: str, among: Iterable[Nature] | None) -> list[tuple[Nature, set[Fit]]]:
    if not (asked := words(typed)):
        return []
    natures = Nature.objects.filter(retired=False) if among is None else among
    code = typed.strip().upper()
    found = [(nature, fits) for nature in natures if (fits := _fits(nature, asked, code))]
    return sorted(found, key=lambda each: (min(each[1]), len(each[0].description), each[0].code))


def _fits(nature: Nature, asked: list[str], code: str) -> set[Fit]:
    def all_begin(known: list[str]) -> bool:
        return all(any(word.startswith(each) for word in known) for each in asked)

    described = words(nature.description)
    tests = {
        Fit.CODE: nature.code == code,
        Fit.DESCRIPTION: described == asked,
        Fit.START_OF_CODE: nature.code.startswith(code),
        Fit.WORDS: all_begin(described),
        Fit.WORDS_WITH_CATEGORY: all_begin(described + words(f"{nature.code} {nature.category}")),
    }
    return {fit for fit, holds in tests.items() if holds}
