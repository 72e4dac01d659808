"""Takes an import back whole, or refuses with the later work that depends on it."""

from collections.abc import Iterator
from itertools import starmap
from typing import Any

from django.apps import apps
from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string

from dispatch.audit.changes import values_of
from dispatch.audit.editing import Source
from dispatch.audit.secrets import is_mask, secret_fields
from dispatch.drafts.applying import lock_rows, take_steps
from dispatch.drafts.collisions import collisions
from dispatch.drafts.steps import DraftStep
from dispatch.exchange.imports.kinds import REGION, find_kind
from dispatch.exchange.imports.traces import retire_traced
from dispatch.exchange.models import Import
from dispatch.exchange.problems import StillNeeded
from dispatch.plans.references import defaults_aside
from dispatch.region.models import User
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, Forbidden


def latest() -> Import:
    """The last that is still in force. Undoing again and again stops short of a whole region."""
    made = Import.objects.filter(status__in=[Import.Status.APPLIED, Import.Status.UNDONE])
    made = made.order_by("-applied_at", "-id")
    record = made.filter(status=Import.Status.APPLIED).first()
    if record is None:
        raise Conflict("There is no import to take back.")
    if record.kind == REGION and record != made.first():
        raise Conflict(f"{record} is a whole region. To take it back, give its number.")
    return record


def may_undo(user: User, record: Import) -> bool:
    return user.may(Right.ADMINISTER) or record.user == user


@transaction.atomic
def undo(record: Import, user: User | None = None) -> list[str]:
    """Says which rows had to stay. With no `user`, it is the command line, which may do all."""
    record.refresh_from_db(from_queryset=Import.objects.select_for_update(no_key=True))
    if user and not may_undo(user, record):
        raise Forbidden("Only its sender or an administrator may take an import back.")
    if record.status != Import.Status.APPLIED:
        raise Conflict(f"{record}: {record.get_status_display().lower()}. There is nothing to do.")
    if (kind := find_kind(record.kind)) and kind.undoer:
        import_string(kind.undoer)(record)
    steps = list(steps_back(record, user))
    lock_rows(steps)
    if later := collisions(steps):
        raise StillNeeded(record, map(str, later))
    kept = [note for step in steps for note in _keep_secrets(step)]
    scope = user.jurisdiction if user and not user.may(Right.ADMINISTER) else None
    why = f"{record} was taken back"
    with defaults_aside():
        faults = take_steps(steps, scope, why, Source.IMPORT)
        notes = [*retire_traced(faults, scope, why), *kept]
    if faults:
        raise StillNeeded(record, starmap(_in_words, faults.items()))
    record.remnants.all().delete()
    record.status, record.undone_by, record.undone_at = Import.Status.UNDONE, user, timezone.now()
    record.summary = "\n".join([record.summary, *notes])
    record.save(update_fields=["status", "undone_by", "undone_at", "summary"])
    return notes


def _keep_secrets(step: DraftStep) -> Iterator[str]:
    """History holds no secret to put back, so the imported one stays."""
    for field in secret_fields(step.model):
        if step.after and is_mask(step.after.get(field.name, "")):
            del step.after[field.name]
            yield f"{step.subject} keeps its new {field.verbose_name}: the old one was a secret."


def _in_words(step: DraftStep, cause: str) -> str:
    return cause if cause.startswith(step.subject) else f"{step}: {cause}"


def steps_back(record: Import, user: User | None) -> Iterator[DraftStep]:
    for table, key, first, last in reversed(record.written):
        model: Any = apps.get_model(table)
        history = model.history.filter(id=key, pk__lte=last).order_by("-pk")
        now, then = history.first(), history.filter(pk__lt=first).first()
        if now is None:
            continue  # The importer rolled it back itself.
        made, was = (
            None if each is None or each.history_type == "-" else values_of(model, each)
            for each in (now, then)
        )
        if made and was:
            made = {name: value for name, value in made.items() if value != was[name]}
            was = {name: was[name] for name in made}
        if made or was:
            row = model.objects.filter(pk=key).first()
            yield DraftStep(model, key, str(row or f"number {key}"), made, was, user)
