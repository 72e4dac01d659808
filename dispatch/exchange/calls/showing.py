"""Tells the sender what is read from a file of calls, and what looks as if it should be."""

import re
from collections.abc import Sequence

from dispatch.exchange.calls.mapping import describe, holds, step_of
from dispatch.exchange.calls.vocabulary import FIELDS, NOT_A_STEP, RESEMBLES, TEXTS
from dispatch.exchange.imports.job import Job
from dispatch.exchange.sources.mapping import Columns, Field, show_mapping
from dispatch.exchange.sources.table import Column


def show(job: Job, mapping: Columns, columns: Sequence[Column]) -> None:
    show_mapping(job, [Field(name, required=name == "id") for name in FIELDS], mapping, columns)
    job.findings.table = list(describe(mapping, columns, job.choices.values))
    filled = {*mapping, *job.choices.values}
    if filled & {"latitude", "point"}:
        filled.add("place")
    for column in columns:
        unused = column.sample and not any(column in each for each in mapping.values())
        if unused and (what := _looks_like(column, filled)):
            job.warn(
                f'The column "{column.heading[:40]}" is not read, and looks like {what}'
                f' ("{column.sample[0][:40]}").'
            )


def _looks_like(column: Column, filled: set[str]) -> str:
    if kind := holds(column):
        step = step_of(column.name)
        spare = re.search(NOT_A_STEP, column.name) or (step and step[0] in filled)
        return "a time" if kind in ("both", "clock") and not spare else ""
    for field, (what, pattern) in RESEMBLES.items():
        if field not in filled and re.search(pattern, column.name):
            return what
    for field in ("unit", "nature"):
        if any(re.fullmatch(pattern, column.name) for pattern in TEXTS[field]):
            return f"another {field}"
    return ""
