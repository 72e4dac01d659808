"""Turns ordinary saves and deletes into a draft's edits."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from dispatch.audit.changes import HistoryRow, values_of
from dispatch.audit.editing import current_edit
from dispatch.audit.watching import watching
from dispatch.drafts.access import draftable, lock, revise
from dispatch.drafts.applying import applied
from dispatch.drafts.models import Draft, Edit
from dispatch.drafts.steps import DraftStep, check_scope
from dispatch.region.models import User
from dispatch.rules.errors import Forbidden


@contextmanager
def recording(draft: Draft, user: User) -> Iterator[list[DraftStep]]:
    """The block sees the draft's edits, and what it writes goes to the draft and nowhere else."""
    written: list[DraftStep] = []

    def note(row: Any, record: HistoryRow) -> None:
        written.append(_step(draft, user, row, record))

    with transaction.atomic():
        lock(draft, user, Draft.Status.OPEN)
        with applied(draft, strict=False), watching(note):
            yield written
        for step in written:
            _merge(draft, step)
        if written:
            revise(draft)


def _step(draft: Draft, user: User, row: Any, record: HistoryRow) -> DraftStep:
    model = type(row)
    if not draftable(model):
        raise Forbidden(f"A draft cannot hold {model._meta.verbose_name_plural}.")
    check_scope(draft.jurisdiction, row)
    before = after = None
    if record.history_type == "-":
        before = values_of(model, row)
    else:
        after = values_of(model, row)
    if record.history_type == "~":
        earlier = model.history.filter(id=row.pk).exclude(pk=record.pk).latest("history_id")
        columns = {field.attname: getattr(earlier, field.attname) for field in model._meta.fields}
        check_scope(draft.jurisdiction, model(**columns))
        before = values_of(model, earlier)
    return DraftStep(model, row.pk, str(row), before, after, user, current_edit().reason)


def _merge(draft: Draft, step: DraftStep) -> None:
    """Fold a write into the row's one edit, and drop an edit that has come to nothing."""
    place = {"draft": draft, "table": step.model._meta.label_lower, "key": step.key}
    edit = Edit.objects.filter(**place).first()
    so_far = edit.step if edit else None
    before = step.before
    if so_far:
        before = None if so_far.before is None else (step.before or {}) | so_far.before
    after = step.after
    if after is not None and before is not None and step.before is not None:
        typed = {name: value for name, value in after.items() if value != step.before[name]}
        after = (so_far.after or {} if so_far else {}) | typed
        after = {name: value for name, value in after.items() if value != before[name]}
        before = {name: before[name] for name in after}
    edit = edit or Edit(**place)
    if before or after:
        edit.before, edit.after, edit.subject = before, after, step.subject
        edit.author, edit.reason = step.author or draft.author, step.reason or edit.reason
        edit.save()
    elif edit.pk:
        edit.delete()
