"""Numbers as they are spelled out: NINETEENTH, TWENTY FIRST, ONE HUNDRED AND FIVE."""

import re

_CARDINALS = """ONE TWO THREE FOUR FIVE SIX SEVEN EIGHT NINE TEN ELEVEN TWELVE THIRTEEN FOURTEEN
    FIFTEEN SIXTEEN SEVENTEEN EIGHTEEN NINETEEN TWENTY THIRTY FORTY FIFTY SIXTY SEVENTY EIGHTY
    NINETY"""
_ORDINALS = """FIRST SECOND THIRD FOURTH FIFTH SIXTH SEVENTH EIGHTH NINTH TENTH ELEVENTH TWELFTH
    THIRTEENTH FOURTEENTH FIFTEENTH SIXTEENTH SEVENTEENTH EIGHTEENTH NINETEENTH TWENTIETH THIRTIETH
    FORTIETH FIFTIETH SIXTIETH SEVENTIETH EIGHTIETH NINETIETH"""
_VALUES = (*range(1, 20), *range(20, 100, 10))


def _below_a_hundred(words: str) -> dict[str, int]:
    tens = dict(zip(_CARDINALS.split()[19:], _VALUES[19:], strict=True))
    return dict(zip(words.split(), _VALUES, strict=True)) | {
        f"{ten} {one}": value + ones
        for ten, value in tens.items()
        for ones, one in enumerate(words.split()[:9], 1)
    }


ORDINALS = _below_a_hundred(_ORDINALS)
CARDINALS = _below_a_hundred(_CARDINALS)
_NUMBERS = {word.replace(" ", ""): value for word, value in (ORDINALS | CARDINALS).items()}
_SMALL = "|".join(sorted(ORDINALS | CARDINALS, key=len, reverse=True)).replace(" ", " ?")
_DIGIT = "|".join(_CARDINALS.split()[:9])
_SPELLED = re.compile(rf"\b(?:(?:({_DIGIT}) )?HUNDRED(?:TH|(?: AND)? ({_SMALL}))?|({_SMALL}))\b")


def in_digits(text: str) -> str:
    """`text` is words in capitals. 19TH, 19 TH and NINETEENTH all become 19."""
    return re.sub(r"(?<=[0-9])(?:ST|RD| ?ND| ?TH|(?<=[23])D)\b", "", _SPELLED.sub(_digits, text))


def ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "ST", 2: "ND", 3: "RD"}
    return f"{number}{endings.get(number % 10, 'TH')}"


def _digits(found: re.Match[str]) -> str:
    hundreds, rest, small = (_NUMBERS.get(part.replace(" ", ""), 0) for part in found.groups(""))
    return str(small or 100 * (hundreds or 1) + rest)
