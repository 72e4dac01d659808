"""An import whose changes go into a draft, and not into force."""

from collections.abc import Callable

from django.db import transaction

from dispatch.drafts.models import Draft
from dispatch.drafts.recording import recording
from dispatch.exchange.report import Report
from dispatch.region.models import User


@transaction.atomic
def into_draft(draft: Draft, user: User, run: Callable[[], Report]) -> Report:
    """`run` sees the draft's edits. A draft that is not saved yet is kept only if it gains some."""
    if draft.pk is None:
        draft.save()
    with recording(draft, user) as written:
        report = run()
    transaction.set_rollback(report.dry_run or not written)
    report.draft = draft.name
    return report
