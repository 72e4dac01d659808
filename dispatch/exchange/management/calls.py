"""The one question that `import_data` asks on a terminal."""

import sys

from dispatch.exchange.imports.job import Question
from dispatch.rules.errors import NotUnderstood


def prompt(question: Question) -> str:
    at_terminal = sys.stdin and sys.stdin.isatty()
    return _ask(question.text) if at_terminal and question.name == "date_order" else ""


def _ask(doubt: str) -> str:
    answers = {"m": "mdy", "d": "dmy"}
    try:
        while True:
            typed = input(f"{doubt} Which comes first, the month or the day? [m/d] ")
            if order := answers.get(typed.strip().lower()[:1]):
                return order
    except EOFError:
        raise NotUnderstood("No answer, so nothing was imported. Use --date-order.") from None
