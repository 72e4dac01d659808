"""Runs the timers that are due. Workers call this, and the web process when they do not."""

import logging
from collections.abc import Callable
from datetime import timedelta

from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import Q
from django.utils import timezone

from dispatch.geo import roads
from dispatch.incidents import heartbeat, tallies
from dispatch.incidents.actions import (
    aoi,
    chasing,
    closures,
    elapsed,
    low_coverage,
    milestones,
    notifying,
    receipts,
    recommending,
    unit_statuses,
    waiting,
)
from dispatch.incidents.actions.locking import lock_if_free
from dispatch.incidents.actions.records import raise_alert
from dispatch.incidents.models import Alert, Timer
from dispatch.memo.configuration import one_edition
from dispatch.memo.queries import compiled

logger = logging.getLogger(__name__)

# Each runs with the timer claimed and its incident, if it has one, locked.
EFFECTS: dict[str, Callable[[Timer], None]] = {
    Timer.Kind.RECOMMEND: recommending.on_recommendation_due,
    Timer.Kind.REFRESH: recommending.on_recommendation_due,
    Timer.Kind.RECEIPT: receipts.on_receipt_due,
    Timer.Kind.ACK_REQUEST: chasing.on_ack_request_due,
    Timer.Kind.COVER: chasing.on_cover_due,
    Timer.Kind.NO_CONTACT: chasing.on_no_contact_due,
    Timer.Kind.ELAPSED: elapsed.on_notice_due,
    Timer.Kind.AOI_END: aoi.on_aoi_over,
    Timer.Kind.WAITING: waiting.on_waited,
    Timer.Kind.LONG_TRANSFER: milestones.on_long_transfer,
    Timer.Kind.OVERDUE: unit_statuses.on_overdue,
}
# These have no deadline: each full sweep of a worker looks whether there is anything to do.
WATCHES = (low_coverage.check_coverage, notifying.release_held, closures.end_expired)
LIVE = compiled(Timer).filter(outcome="").order_by("due_at", "id")
BATCH = 200
# When units run short, each one that clears outdates every waiting recommendation. Refreshing them
# all at once would keep a sweep from the next deadline, and a worker from the next call.
REFRESHES_PER_SWEEP = 8


def run_due(
    by: str,
    overdue_by: timedelta = timedelta(),
    incident_id: int | None = None,
    timers_overdue_by: timedelta | None = None,
) -> int:
    """Fire what is due, earliest first and refreshes last. Returns how many fired."""
    now = timezone.now()
    ripe = Q(due_at__lte=now - overdue_by)
    if timers_overdue_by is not None:
        ripe |= Q(due_at__lte=now - timers_overdue_by) & ~Q(kind=Timer.Kind.RECOMMEND)
    ripe &= ~Q(kind=Timer.Kind.REFRESH)
    if incident_id is not None:
        return _fire(_incidents(ripe & Q(incident_id=incident_id)), ripe, by)
    roads.load_ahead()
    fired = _fire(_incidents(ripe), ripe, by) + _refresh(overdue_by, by)
    if not overdue_by:
        _keep_watch()
    return fired


def _refresh(overdue_by: timedelta, by: str) -> int:
    ripe = Q(kind=Timer.Kind.REFRESH, due_at__lte=timezone.now() - overdue_by)
    outdated = list(dict.fromkeys(_incidents(ripe)))[:REFRESHES_PER_SWEEP]
    # A stand-in has requests to answer, so it leaves a backlog to workers that are sweeping.
    if outdated and overdue_by and heartbeat.workers_alive(within=overdue_by):
        return 0
    return _fire(outdated, ripe, by)


def _incidents(ripe: Q) -> list[int | None]:
    """The incident of each such timer."""
    return list(LIVE.filter(ripe).values_list("incident_id", flat=True).limit(BATCH))


def _fire(incidents: list[int | None], ripe: Q, by: str) -> int:
    """One timer for each, in a transaction of its own."""
    fired = 0
    for incident in incidents:
        try:
            fired += _fire_next(incident, ripe, by)
        except OperationalError as error:
            if not connection.is_usable():
                raise
            logger.warning("A timer met a lock, and waits for the next sweep: %s", error)
    return fired


def _keep_watch() -> None:
    for watch in WATCHES:
        try:
            watch()
        except (OperationalError, InterfaceError):
            raise
        except Exception:
            logger.exception("%s failed, and waits for the next sweep", watch.__name__)


@transaction.atomic
@one_edition()
def _fire_next(incident_id: int | None, ripe: Q, by: str) -> bool:
    """Claim an incident's earliest timer, so that its steps keep their order across workers."""
    with connection.cursor() as cursor:
        # A process frozen in here loses its locks, and one that meets them moves on.
        cursor.execute(
            "SELECT set_config('idle_in_transaction_session_timeout', '2s', true),"
            " set_config('lock_timeout', '500ms', true)"
        )
    incident = None
    if incident_id is not None and (incident := lock_if_free(incident_id)) is None:
        return False
    timer = LIVE.filter(ripe, incident=incident).select_for_update(skip_locked=True).first()
    if timer is None:
        return False
    timer.incident = incident
    timer.change(outcome=Timer.Outcome.FIRED, ended_at=timezone.now(), run_by=by)
    try:
        with transaction.atomic():
            EFFECTS[timer.kind](timer)
    except (OperationalError, InterfaceError):
        raise  # The database's fault, not the row's: it stays due.
    except Exception:
        if not connection.is_usable():
            raise  # We were frozen and lost the session. Someone else has fired it since.
        logger.exception(
            "Timer %s failed and was set aside",
            timer.pk,
            extra={"incident": incident and incident.number},
        )
        _set_aside(timer)
    tallies.note_fired(timer)
    return True


def _set_aside(timer: Timer) -> None:
    timer.change(outcome=Timer.Outcome.FAILED)
    about = f" for {timer.unit}" if timer.unit else ""
    raise_alert(
        Alert.Kind.TIMER_FAILED,
        f"{timer.get_kind_display()}{about} failed and was set aside. Do this step by hand.",
        timer.incident,
        timer.unit,
        timer.due_at,
    )
