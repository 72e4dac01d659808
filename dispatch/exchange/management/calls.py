"""The flags of `import_data calls`, and its one question."""

import sys
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import Any

from django.core.management.base import CommandParser

from dispatch.exchange.calls import Options
from dispatch.exchange.calls.times import ORDERS
from dispatch.rules.errors import NotUnderstood

FLAGS = ("jurisdiction", "date_order", "map", "nature")


def add_flags(parser: CommandParser) -> None:
    add = parser.add_argument_group("for calls").add_argument
    add("--timezone", metavar="TZ", help="of times with no offset; by default, the jurisdiction's")
    add("--jurisdiction", metavar="CODE", help="whose calls they are; by default, by boundary")
    add("--date-order", choices=ORDERS, help="for dates such as 03/04/2025")
    repeated: dict[str, Any] = {"action": "append", "type": _pair}
    add("--map", metavar="FIELD=COLUMN", help="correct the mapping; repeatable", **repeated)
    add("--nature", metavar="THEIRS=OURS", help="read a nature as ours; repeatable", **repeated)


def options_from(flags: dict[str, Any], show: Callable[[str], None]) -> Options:
    talks = bool(flags["verbosity"])
    return Options(
        timezone=flags["timezone"] or "",
        jurisdiction=flags["jurisdiction"] or "",
        date_order=flags["date_order"] or "",
        columns={name.lower(): column for name, column in flags["map"] or ()},
        natures=dict(flags["nature"] or ()),
        dry_run=flags["dry_run"],
        progress=talks and sys.stderr.isatty(),
        ask=_ask if sys.stdin and sys.stdin.isatty() else None,
        show=show if talks else lambda line: None,
    )


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f'"{text}" has no equals sign')
    return name.strip(), value.strip()


def _ask(doubt: str) -> str:
    answers = {"m": "mdy", "d": "dmy"}
    try:
        while True:
            typed = input(f"{doubt} Which comes first, the month or the day? [m/d] ")
            if order := answers.get(typed.strip().lower()[:1]):
                return order
    except EOFError:
        raise NotUnderstood("No answer, so nothing was imported. Use --date-order.") from None
