"""Does the work that is owed on an upload. The page and the worker both come here."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from dispatch.drafts.access import open_to, unsaved
from dispatch.drafts.models import Draft
from dispatch.exchange.drafting import into_draft
from dispatch.exchange.imports.job import Choices, Job, Unsettled
from dispatch.exchange.imports.kinds import kind_named
from dispatch.exchange.imports.running import run
from dispatch.exchange.models import Import, Upload
from dispatch.exchange.problems import BadFile, ChangedMeanwhile
from dispatch.exchange.report import Report
from dispatch.exchange.uploads.access import may_draft, may_import
from dispatch.exchange.uploads.outcome import Outcome
from dispatch.rules.errors import Conflict, Forbidden, Refused

NEW_DRAFT = "new"
CHANGED = (
    "Nothing was imported: someone changed these rows after the differences were shown. "
    "Here is what the file would do now."
)
Progress = Callable[[str, int, int], None]


class Superseded(Exception):
    """The work was cancelled, or is done already."""


def work_on(upload: Upload, progress: Progress) -> Report | None:
    """With the report, if the file was applied. One that no longer can be is checked again."""
    with _on_disk(upload, progress) as path:
        notice = ""
        if upload.state == Upload.State.APPLYING:
            try:
                return _apply(upload, _job(upload, path, progress))
            except (ChangedMeanwhile, BadFile):
                notice = CHANGED
            except Refused as refusal:
                notice = str(refusal)
        outcome = _check(upload, _job(upload, path, progress))
    notice = "" if notice == outcome.refusal else notice
    _settle(upload, state=Upload.State.CHECKED, outcome=outcome.stored(), notice=notice)
    return None


def still_owed(upload: Upload) -> QuerySet[Upload]:
    return Upload.objects.filter(pk=upload.pk, turn=upload.turn, state__in=Upload.PENDING)


def _check(upload: Upload, job: Job) -> Outcome:
    job.dry_run = True
    try:
        return Outcome.of(job.findings, _run(upload, job, _draft(upload)))
    except Unsettled as doubt:
        if doubt.question not in job.findings.questions:
            job.findings.questions.append(doubt.question)
        return Outcome(job.findings)
    except BadFile as refusal:
        return Outcome.of_errors(job.findings, refusal.errors)
    except Refused as refusal:
        return Outcome(job.findings, refusal=str(refusal))


@transaction.atomic
def _apply(upload: Upload, job: Job) -> Report:
    """The rows and the word that they are in commit together, so a file never goes in twice."""
    job.shown, draft = upload.outcome["fingerprint"], _draft(upload)
    report = _run(upload, job, draft)
    _settle(
        upload,
        state=Upload.State.APPLIED,
        content=b"",
        outcome=Outcome(summary=report.summary, draft=report.draft).stored(),
        into=str(draft.pk) if draft else "",
        record=None if draft else job.record,
    )
    upload.pieces.all().delete()
    return report


def _run(upload: Upload, job: Job, draft: Draft | None) -> Report:
    if not may_import(upload.user, kind_named(upload.kind)):
        raise Forbidden("Your role may no longer import this.")
    return into_draft(draft, upload.user, partial(run, job)) if draft else run(job)


def _settle(upload: Upload, **values: Any) -> None:
    if not still_owed(upload).update(heard_at=timezone.now(), **values):
        raise Superseded


def _job(upload: Upload, path: Path, progress: Progress) -> Job:
    return Job(
        path,
        Choices(**upload.choices),
        upload.user,
        upload.reason,
        asks=True,
        progress=progress,
        record=Import(kind=upload.kind, name=upload.name, user=upload.user, sent_at=upload.sent_at),
    )


def _draft(upload: Upload) -> Draft | None:
    if not upload.into:
        return None
    if not may_draft(kind_named(upload.kind)):
        raise Forbidden(f"A draft cannot hold {upload.kind}.")
    if upload.into == NEW_DRAFT:
        return unsaved(upload.draft_name, upload.user)
    if draft := open_to(upload.user).filter(pk=upload.into).first():
        return draft
    raise Conflict("Nothing was imported: that draft is no longer open to you.")


@contextmanager
def _on_disk(upload: Upload, progress: Progress) -> Iterator[Path]:
    """Under its own name, by whose ending some readers go."""
    name = Path(upload.name).name.encode()[-200:].decode(errors="ignore")
    with TemporaryDirectory(prefix="alarmroom-import-") as folder:
        path, count = Path(folder, name), upload.pieces.count() + 1
        with path.open("wb") as file:
            for done, chunk in enumerate(upload.chunks()):
                progress("Fetching the file", done, count)
                file.write(chunk)
        progress("Opening the file", 0, 0)
        yield path
