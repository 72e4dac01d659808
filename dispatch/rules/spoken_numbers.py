"""Numbers as a dispatcher says them."""

_ONES = (
    *("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"),
    *("eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen"),
    "nineteen",
)
_TENS = ("", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_IRREGULAR = {
    "one": "first",
    "two": "second",
    "three": "third",
    "five": "fifth",
    "eight": "eighth",
    "nine": "ninth",
    "twelve": "twelfth",
    "ty": "tieth",
}


def cardinal(number: int) -> str:
    """0 to 999: "one hundred twenty-three"."""
    if number < 20:
        return _ONES[number]
    if number < 100:
        tens, ones = divmod(number, 10)
        return f"{_TENS[tens]}-{_ONES[ones]}" if ones else _TENS[tens]
    hundreds, rest = divmod(number, 100)
    return f"{_ONES[hundreds]} hundred {cardinal(rest)}" if rest else f"{_ONES[hundreds]} hundred"


def ordinal(number: int) -> str:
    words = cardinal(number)
    for ending, changed in _IRREGULAR.items():
        if words.endswith(ending):
            return words.removesuffix(ending) + changed
    return f"{words}th"


def digit_by_digit(text: str) -> str:
    """1002 is "one-zero-zero-two". Letters are spelled, and punctuation is silent."""
    return "-".join(
        _ONES[int(each)] if each.isdecimal() else each.upper() for each in text if each.isalnum()
    )


def in_groups(digits: str) -> str:
    """A house number as people say it: "one-oh-one", "twelve-thirty-four", "four hundred"."""
    if len(digits) > 5 or digits.startswith("0"):
        return digit_by_digit(digits)
    if len(digits) <= 2:
        return cardinal(int(digits))
    if digits.endswith("000"):
        return f"{cardinal(int(digits[:-3]))} thousand"
    head, last_two = digits[:-2], int(digits[-2:])
    if len(head) == 3:
        start = f"{cardinal(int(head[:2]))}-{'oh' if head[2] == '0' else _ONES[int(head[2])]}"
    else:
        start = cardinal(int(head))
    if last_two == 0:
        return f"{start} hundred"
    return f"{start}-{'oh-' if last_two < 10 else ''}{cardinal(last_two)}"
