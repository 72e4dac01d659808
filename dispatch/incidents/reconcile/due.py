"""Runs the timers that are due. Workers call this, and the web process when they do not."""

import logging
from collections.abc import Callable
from datetime import timedelta

from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import Q
from django.utils import timezone

from dispatch.audit.cache.editions import one_edition
from dispatch.geo import roads
from dispatch.incidents.models import Alert, Timer
from dispatch.incidents.reconcile import (
    chasing,
    heartbeat,
    low_coverage,
    passes,
    recommending,
    reminders,
    tallies,
    waiting,
)
from dispatch.incidents.reconcile.incident import reconciling
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.steps import notifying, scheduling
from dispatch.incidents.steps.locking import give_way, lock_if_free

logger = logging.getLogger(__name__)

# Each runs with the timer claimed and its incident, if it has one, locked.
EFFECTS: dict[str, Callable[[Timer], None]] = {
    Timer.Kind.RECOMMEND: recommending.on_recommendation_due,
    Timer.Kind.REFRESH: recommending.on_recommendation_due,
    Timer.Kind.RECEIPT: reminders.on_receipt_due,
    Timer.Kind.ACK_REQUEST: chasing.on_ack_request_due,
    Timer.Kind.COVER: chasing.on_cover_due,
    Timer.Kind.NO_CONTACT: chasing.on_no_contact_due,
    Timer.Kind.PHONE: reminders.on_phone_due,
    Timer.Kind.ELAPSED: reminders.on_notice_due,
    Timer.Kind.AOI_END: reminders.on_aoi_over,
    Timer.Kind.WAITING: waiting.on_waited,
    Timer.Kind.SCHEDULED: scheduling.on_call_due,
    Timer.Kind.LONG_TRANSFER: reminders.on_long_transfer,
    Timer.Kind.OVERDUE: reminders.on_overdue,
}
# These have no deadline: each full sweep of a worker looks whether there is anything to do.
WATCHES = (notifying.release_held, reminders.end_expired)
LIVE = Timer.objects.live().order_by("due_at", "id")
BATCH = 200


def run_due(
    by: str,
    overdue_by: timedelta = timedelta(),
    incident_id: int | None = None,
    timers_overdue_by: timedelta | None = None,
) -> int:
    """Fire what is due, earliest first, and then make a pass if one is called for.

    Returns how many timers fired, and one more for a pass.
    """

    def fire() -> int:
        now = timezone.now()
        ripe = Q(due_at__lte=now - overdue_by)
        if timers_overdue_by is not None:
            ripe |= Q(due_at__lte=now - timers_overdue_by) & ~Q(kind=Timer.Kind.RECOMMEND)
        whose = Q() if incident_id is None else Q(incident_id=incident_id)
        return _fire(_incidents(ripe & whose), ripe, by)

    if incident_id is not None:
        return fire()
    roads.load_ahead()
    fired = fire()
    if not overdue_by:
        _keep_watch(*WATCHES)
    elif heartbeat.workers_alive(within=overdue_by):
        return fired  # A stand-in has requests to answer, so it leaves passes to live workers.
    if not passes.run_pass(by, overdue_by, between=fire):
        return fired
    _keep_watch(low_coverage.check_coverage)
    return fired + 1


def _incidents(ripe: Q) -> list[int | None]:
    """The incident of each such timer."""
    return list(LIVE.filter(ripe).values_list("incident_id", flat=True)[:BATCH])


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


def _keep_watch(*watches: Callable[[], None]) -> None:
    for watch in watches:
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
    give_way()
    incident = None
    if incident_id is not None and (incident := lock_if_free(incident_id)) is None:
        return False
    timer = LIVE.filter(ripe, incident=incident).select_for_update(skip_locked=True).first()
    if timer is None:
        return False
    timer.incident = incident
    timer.change(outcome=Timer.Outcome.FIRED, ended_at=timezone.now(), run_by=by)
    try:
        with transaction.atomic(), reconciling():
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
