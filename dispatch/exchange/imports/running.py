"""Runs an importer, all or nothing, and keeps the record by which it can be taken back."""

from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string

from dispatch.audit.changes import HistoryRow
from dispatch.audit.editing import Source, editing
from dispatch.audit.watching import watching
from dispatch.exchange.imports.job import Job
from dispatch.exchange.imports.kinds import kind_named
from dispatch.exchange.models import Import
from dispatch.exchange.problems import BadFile, ChangedMeanwhile, Remark, Unreadable
from dispatch.exchange.report import Report


@transaction.atomic
def run(job: Job, importer: Callable[[Job], Report] | None = None) -> Report:
    """Raises `Refused`, and changes nothing. A dry run does the same work, and rolls it back."""
    record = job.record
    importer = importer or import_string(kind_named(record.kind).importer)
    written: dict[tuple[str, int], list[int]] = {}

    def note(row: Any, history: HistoryRow) -> None:
        written.setdefault((row._meta.label_lower, history.id), [history.pk] * 2)[1] = history.pk

    if record.pk is None:
        record.save()
    try:
        with editing(Source.IMPORT, job.user, job.reason), watching(note):
            report = importer(job)
    except Unreadable as cause:
        raise BadFile([Remark(record.name, str(cause), cause.row)]) from None
    if job.shown not in (None, report.fingerprint):
        raise ChangedMeanwhile
    report.dry_run = job.dry_run
    if job.dry_run:
        transaction.set_rollback(True)
        return report
    record.written = [[*row, *records] for row, records in written.items()]
    changed = bool(written) or record.remnants.exists()
    record.status = Import.Status.APPLIED if changed else Import.Status.UNCHANGED
    record.applied_at, record.summary = timezone.now(), "\n".join(report.summary)
    record.save(update_fields=["written", "status", "applied_at", "summary"])
    return report
