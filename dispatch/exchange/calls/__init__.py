"""Importing another system's calls as closed incidents. See docs/supervisor/call-history.md."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import cast

from dispatch.exchange.calls.date_order import Ask
from dispatch.exchange.calls.loading import load
from dispatch.exchange.calls.outcome import CallsReport
from dispatch.exchange.calls.undoing import undo
from dispatch.exchange.imports.job import Choices, Job, Question
from dispatch.exchange.imports.running import run
from dispatch.exchange.management.progress import shown_by

__all__ = ["Options", "import_calls", "load", "undo"]


@dataclass(frozen=True)
class Options:
    timezone: str = ""
    jurisdiction: str = ""
    date_order: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)  # by field
    natures: Mapping[str, str] = field(default_factory=dict)  # our code, by the file's words
    dry_run: bool = False
    progress: bool = False
    ask: Ask | None = None
    show: Callable[[str], None] = lambda line: None


def import_calls(path: Path, options: Options | None = None) -> CallsReport:
    """For a script. The page and the command make their own `Job`."""
    options = options or Options()
    answers = {name: getattr(options, name) for name in ("timezone", "jurisdiction", "date_order")}
    choices = Choices(options.columns, natures=options.natures, answers=answers)
    job = Job.of("calls", path, choices=choices, dry_run=options.dry_run)
    if options.ask:
        job.prompt = partial(_date_order, options.ask)
    if options.progress:
        job.progress = shown_by(options.show)
    try:
        return cast(CallsReport, run(job, load))
    finally:
        for line in job.findings.lines():
            options.show(line)


def _date_order(ask: Ask, question: Question) -> str:
    return ask(question.text) if question.name == "date_order" else ""
