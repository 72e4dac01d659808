"""Writes a draft's edits: for good, or for a moment to see what they would do."""

from collections.abc import Iterator
from contextlib import contextmanager
from zlib import crc32

from django.db import connection, transaction

from dispatch.audit.editing import Source, editing
from dispatch.drafts.models import Draft
from dispatch.drafts.steps import DraftStep
from dispatch.region.models import Jurisdiction
from dispatch.rules.errors import Conflict, Refused

TURN = crc32(b"drafts")
# Why each step that could not be taken was refused.
Faults = dict[DraftStep, str]


@contextmanager
def applied(draft: Draft, strict: bool = True) -> Iterator[Faults]:
    """Inside the block, and on this connection only, the database holds the draft's edits.

    Everything written in the block is rolled back with them. Their rows stay locked meanwhile,
    so be brief. An edit that cannot be made raises `Conflict`, or unless `strict` is left out.
    """
    if not draft.is_pending:
        raise Conflict(f'Draft "{draft}" has already been published.')
    with transaction.atomic():
        steps = draft.steps()
        lock_rows(steps)
        faults = take_all(draft, steps, f'Draft "{draft}"')
        if strict:
            refuse(faults)
        yield faults
        transaction.set_rollback(True)


def lock_rows(steps: list[DraftStep]) -> None:
    """Drafts take turns, so two that share rows cannot deadlock. Calls may still link to them."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [TURN])
    # Plans before response types, as the plan's form locks them.
    for model in sorted({step.model for step in steps}, key=lambda model: model._meta.label):
        rows = model.objects.filter(pk__in=[step.key for step in steps if step.model is model])
        list(rows.order_by("pk").select_for_update(no_key=True).values_list("pk"))


def take_all(draft: Draft, steps: list[DraftStep], why: str) -> Faults:
    return take_steps(steps, draft.jurisdiction, why)


@editing(Source.ADMIN)  # Around them all, so that a plan and its own response type are one change.
def take_steps(
    steps: list[DraftStep], scope: Jurisdiction | None, why: str, source: Source = Source.ADMIN
) -> Faults:
    """Take every step that can be taken. One that needs another waits for the next round."""
    while True:
        faults = {}
        for step in steps:
            try:
                with editing(source, step.author, f"{why}. {step.reason}".strip()):
                    step.take(scope)
            except Refused as refusal:
                faults[step] = str(refusal)
        if len(faults) in (0, len(steps)):
            return faults
        steps = list(faults)


def refuse(faults: Faults) -> None:
    if faults:
        raise Conflict(" ".join(f"{step}: {cause}" for step, cause in faults.items()))
