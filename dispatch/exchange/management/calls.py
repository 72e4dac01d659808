"""The flags of `import_data calls`, and its one question."""

import sys
from collections.abc import Callable
from typing import Any

from dispatch.exchange.calls import Options
from dispatch.rules.errors import NotUnderstood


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


def _ask(doubt: str) -> str:
    answers = {"m": "mdy", "d": "dmy"}
    try:
        while True:
            typed = input(f"{doubt} Which comes first, the month or the day? [m/d] ")
            if order := answers.get(typed.strip().lower()[:1]):
                return order
    except EOFError:
        raise NotUnderstood("No answer, so nothing was imported. Use --date-order.") from None
