"""Publishes the drafts whose time has come. Workers call this, or else the web process."""

import logging
from datetime import timedelta

from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from dispatch.drafts.models import Draft
from dispatch.drafts.publishing import publish
from dispatch.incidents.models import Alert
from dispatch.incidents.record.alerts import raise_alert
from dispatch.rules.errors import Refused

logger = logging.getLogger(__name__)


def publish_due(overdue_by: timedelta = timedelta()) -> int:
    """Publish each due draft in its own transaction, earliest first. Returns how many it took."""
    ripe = timezone.now() - overdue_by
    due = Draft.objects.filter(status=Draft.Status.SCHEDULED, publish_at__lte=ripe)
    taken = 0
    try:
        while due.exists() and _take_next(due):
            taken += 1
    except OperationalError as error:
        if not connection.is_usable():
            raise
        logger.warning("A draft met a lock, and waits for the next sweep: %s", error)
    return taken


@transaction.atomic
def _take_next(due: QuerySet[Draft]) -> bool:
    with connection.cursor() as cursor:
        # Timers share this process, so it gives way rather than wait for an editor.
        cursor.execute(
            "SELECT set_config('idle_in_transaction_session_timeout', '5s', true),"
            " set_config('lock_timeout', '100ms', true)"
        )
    free = due.select_for_update(no_key=True, skip_locked=True)
    draft = free.order_by("publish_at", "id").first()
    if draft is None:
        return False
    assert draft.publisher is not None
    try:
        with timezone.override(draft.local_zone):
            publish(draft, draft.publisher)
    except (OperationalError, InterfaceError):
        raise  # The database's fault, not the draft's: it stays due.
    except Refused as refusal:
        _set_aside(draft, str(refusal))
    except Exception:
        logger.exception("Draft %s raised", draft.pk)
        _set_aside(draft, "An unexpected error occurred. The server's log has the details.")
    return True


def _set_aside(draft: Draft, cause: str) -> None:
    logger.error("Draft %s was not published as scheduled: %s", draft.pk, cause)
    Draft.objects.filter(pk=draft.pk).update(status=Draft.Status.OPEN, failure=cause)
    raise_alert(
        Alert.Kind.TIMER_FAILED,
        f'The plan change "{draft}" was NOT published as scheduled, and nothing has changed. '
        f"Tell {draft.publisher}: its page under Drafts says why.",
    )
