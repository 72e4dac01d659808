"""Asking for a preview, and working it out."""

import logging
import time
from datetime import datetime, timedelta
from typing import Any

from celery import current_app
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Max, Q, QuerySet
from django.utils import timezone

from dispatch.drafts.access import lock
from dispatch.drafts.applying import applied
from dispatch.drafts.models import Draft
from dispatch.incidents.conditions import require_condition_one
from dispatch.incidents.models import Incident
from dispatch.plans.models import Nature
from dispatch.region.models import User
from dispatch.review.models.previews import ABANDONED_AFTER, PERIOD, Preview
from dispatch.review.preview.findings import Findings
from dispatch.review.preview.sending import Comparison
from dispatch.review.preview.setup import Setup
from dispatch.review.replay import calls_between, replay
from dispatch.rules.errors import Refused

logger = logging.getLogger(__name__)

REPORT_EVERY_SECONDS = 0.5
TAKE_OVER_AFTER = timedelta(seconds=30)
# If it is the preview that kills its worker, it must not go on doing so.
MOST_ATTEMPTS = 2


class PreviewAbandoned(Exception):
    """The preview was asked for again, was deleted with its draft, or went to another worker."""


@transaction.atomic
def request_preview(draft: Draft, user: User) -> Preview:
    """Replace the draft's preview, unless one of this revision is already on its way."""
    lock(draft, user, Draft.Status.OPEN, Draft.Status.SCHEDULED)
    require_condition_one("a preview")
    if earlier := Preview.objects.filter(draft=draft).first():
        if earlier.in_progress and not earlier.is_outdated:
            return earlier
        earlier.delete()
    transaction.on_commit(_wake_worker)
    now = timezone.now()
    return Preview.objects.create(
        draft=draft,
        revision=draft.revision,
        requested_by=user.username,
        requested_at=now,
        heard_at=now,
    )


def _wake_worker() -> None:
    try:
        current_app.send_task("dispatch.review.tasks.run_previews", retry=False, expires=30)
    except Exception as error:  # The row is committed, and a sweep will find it.
        logger.warning("Could not wake the background worker: %s", error)


def run_waiting() -> None:
    while preview := _claim():
        try:
            _report(preview, **_work_out(preview))
        except PreviewAbandoned:
            continue
        except (OperationalError, InterfaceError):
            raise  # The database's fault, not the draft's: a later sweep takes it over.
        except Refused as refusal:
            _ours(preview).update(state=Preview.State.FAILED, error=str(refusal))
        except Exception:
            logger.exception("Preview %s failed", preview.pk)
            error = "It met an unexpected error, which is in the server's log."
            _ours(preview).update(state=Preview.State.FAILED, error=error)


@transaction.atomic
def _claim() -> Preview | None:
    now = timezone.now()
    dropped = Q(state=Preview.State.RUNNING, heard_at__lt=now - TAKE_OVER_AFTER)
    preview = (
        _not_abandoned()
        .filter(Q(state=Preview.State.WAITING) | dropped, attempts__lt=MOST_ATTEMPTS)
        .select_for_update(skip_locked=True)
        .order_by("pk")
        .first()
    )
    if preview:
        preview.state, preview.heard_at, preview.calls_done = Preview.State.RUNNING, now, 0
        preview.attempts += 1
        preview.save()
    return preview


def _work_out(preview: Preview) -> dict[str, Any]:
    # Read first: an edit that slips in meanwhile makes the preview look old, never fresh.
    draft = Draft.objects.filter(pk=preview.draft_id).first()
    if draft is None:
        raise PreviewAbandoned
    preview.history_until = _fuller_history(preview.requested_at)
    period = (preview.since, preview.until)
    calls = calls_between(*period).count()
    _report(preview, revision=draft.revision, calls=calls, history_until=preview.history_until)
    by_box = calls_between(*period).filter(latitude=None).exclude(zone=None)
    boxes = set(by_box.values_list("zone", flat=True))
    today = Setup(boxes)
    with applied(draft):  # It holds row locks, so nothing but reading is done inside.
        drafted = Setup(boxes)

    findings = Findings(Comparison(today, drafted), dict(Nature.objects.values_list("pk", "code")))
    done, reported = 0, time.monotonic()
    for done, (call, moment) in enumerate(replay(*period), start=1):
        findings.add(call, moment)
        if time.monotonic() - reported >= REPORT_EVERY_SECONDS:
            _report(preview, calls_done=done)
            reported = time.monotonic()
    state = Preview.State.DONE
    return {"state": state, "calls": done, "calls_done": done, "findings": findings.as_json()}


def _fuller_history(now: datetime) -> datetime | None:
    """Where the imported calls end, if their last period has more calls than the present one."""
    imported = Incident.objects.filter(origin=Incident.Origin.IMPORTED, received_at__lt=now)
    last = imported.aggregate(last=Max("received_at"))["last"]
    if last is None:
        return None
    end: datetime = last + timedelta(seconds=1)
    then, lately = (calls_between(until - PERIOD, until).count() for until in (end, now))
    return end if then > lately else None


def _report(preview: Preview, **values: Any) -> None:
    now = timezone.now()
    if not _ours(preview).update(heard_at=now, **values):
        raise PreviewAbandoned
    # Those behind it in the queue have not been forgotten.
    _not_abandoned().filter(state=Preview.State.WAITING).update(heard_at=now)


def _ours(preview: Preview) -> QuerySet[Preview]:
    return Preview.objects.filter(pk=preview.pk, attempts=preview.attempts)


def _not_abandoned() -> QuerySet[Preview]:
    return Preview.objects.filter(heard_at__gt=timezone.now() - ABANDONED_AFTER)
