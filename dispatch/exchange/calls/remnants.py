"""What an import of calls keeps, a batch at a time, so that it can be taken back."""

import json
import zlib
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from dispatch.exchange.imports.job import Job
from dispatch.exchange.models import Import, Remnant

ADDED = "calls added"  # their keys
JOINED = "runs added"  # the keys of each run and of its call, which was here already
FOUND = "calls found"  # the keys of those that were here already
CALLS_BEFORE = "calls before"  # the rows that were replaced
RUNS_BEFORE = "runs before"
NATURES = "natures read"  # the file's words, and the key of the nature that they were read as


def keep(job: Job, label: str, items: list[Any]) -> None:
    if items and not job.dry_run:
        job.keep(label, zlib.compress(json.dumps(items, default=str).encode()))


def kept(label: str, *records: Import) -> Iterator[list[Any]]:
    pieces = Remnant.objects.filter(record__in=records, label=label)
    for content in pieces.values_list("content", flat=True).iterator(chunk_size=20):
        yield json.loads(zlib.decompress(content))


def imports_in_force() -> QuerySet[Import]:
    return Import.objects.filter(kind="calls", status=Import.Status.APPLIED)
