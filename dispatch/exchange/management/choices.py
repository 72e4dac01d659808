"""The flags by which `import_data` is told how to read a file."""

from argparse import ArgumentTypeError
from typing import Any

from django.core.management.base import CommandParser

from dispatch.exchange.calls.locating import AXIS_ORDERS, FAR_CALLS, MINUS_SIGNS
from dispatch.exchange.calls.matching import OTHER_NATURE
from dispatch.exchange.calls.times import ORDERS
from dispatch.exchange.imports.job import Choices

# Each settles the `Question` of its name.
ANSWERS: dict[str, dict[str, Any]] = {
    "layer": {"metavar": "NAME", "help": "which layer or sheet, of a file that has several"},
    "crs": {"metavar": "EPSG:N", "help": "the projection of a file that does not say"},
    "timezone": {
        "metavar": "TZ",
        "help": "of times with no offset; by default, the jurisdiction's",
    },
    "jurisdiction": {"metavar": "CODE", "help": "whose they are; by default, by boundary"},
    "one_way_n": {"choices": ("two-way", "closed"), "help": "what N means in a one-way column"},
    "one_way_t": {"choices": ("true-false", "to-from"), "help": "what T and F mean in one"},
    "date_order": {"choices": ORDERS, "help": "for dates such as 03/04/2025"},
    "axis_order": {"choices": AXIS_ORDERS, "help": "which of a point's numbers comes first"},
    "minus_sign": {"choices": MINUS_SIGNS, "help": "for western longitudes written without one"},
    "far_calls": {"choices": FAR_CALLS, "help": "what to do with calls far from the region"},
    "other_nature": {
        "choices": OTHER_NATURE,
        "help": "what a call is that has a stored one's id, time and place, but not its nature",
    },
    "replace": {
        "action": "store_const",
        "const": "yes",
        "help": "give calls that were imported before this file's values",
    },
}
ONLY_FOR_CALLS = ("date_order", "nature", "far_calls", "other_nature", "replace")


def add_flags(parser: CommandParser) -> None:
    add = parser.add_argument_group("reading the file").add_argument
    repeated: dict[str, Any] = {"action": "append", "type": _pair}
    add("--map", metavar="FIELD=COLUMN", help="correct the mapping; repeatable", **repeated)
    add("--set", metavar="FIELD=VALUE", help="give every row that value; repeatable", **repeated)
    add("--nature", metavar="THEIRS=OURS", help="read a nature as ours; repeatable", **repeated)
    for name, how in ANSWERS.items():
        add(f"--{name.replace('_', '-')}", **how)


def choices_from(flags: dict[str, Any]) -> Choices:
    return Choices(
        columns={name.lower(): column for name, column in flags["map"] or ()},
        values={name.lower(): value for name, value in flags["set"] or ()},
        natures=dict(flags["nature"] or ()),
        answers={name: flags[name] for name in ANSWERS if flags[name]},
    )


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f'"{text}" has no equals sign')
    return name.strip(), value.strip()
