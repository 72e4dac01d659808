"""One pass over the open calls, most urgent first, after any number of changes."""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta

from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from dispatch.audit.cache.editions import edition, one_edition
from dispatch.incidents.models import Alert, Assignment, ChangeMark, Incident, Pass, Timer
from dispatch.incidents.recommend.fleet import Fleet
from dispatch.incidents.recommend.reservations import Pool, claimant
from dispatch.incidents.reconcile import edits
from dispatch.incidents.reconcile.incident import reconciling
from dispatch.incidents.reconcile.recommending import recommend
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.steps.locking import give_way, lock_if_free
from dispatch.rules.reservations import Reservations

logger = logging.getLogger(__name__)

# Time alone changes things too: a position goes stale, and a responding unit draws near.
AT_LEAST_EVERY = timedelta(seconds=5)
LEASE = timedelta(seconds=2)
# A long pass stops this often to renew its lease and read the fleet again.
BREATH = timedelta(seconds=0.5)
# It then also looks again at this many, so that a storm does not keep a freed unit from them.
MOST_URGENT = 5


def run_pass(
    by: str, overdue_by: timedelta = timedelta(), between: Callable[[], object] = lambda: None
) -> bool:
    """Whether one was due, and ran. `between` is called at each breath, for more urgent work."""
    began, mark = timezone.now(), edition()
    last = Pass.objects.get_or_create(pk=1)[0]
    if not _is_due(last, mark, began, overdue_by) or not _claim(last, began):
        return False
    _take_marks()
    edited = mark != last.edition
    reservations, fleet, breathed, all_seen = Reservations(), Fleet(), began, True
    calls = _calls(everything=edited)
    for place, incident in enumerate(calls):
        if timezone.now() - breathed > BREATH:
            last.change(next_from=timezone.now() + LEASE)
            between()
            fleet = Fleet()
            _look_back(calls[: min(place, MOST_URGENT)], by, fleet)
            breathed = timezone.now()
        all_seen &= _visit(incident, by, Pool(incident, fleet, reservations), edited)
    ended = timezone.now()
    # It rests for twice as long as it worked, so that a storm cannot take a whole processor.
    last.change(next_from=ended + min(2 * (ended - began), LEASE))
    if all_seen:
        last.change(edition=mark)
    return True


def _look_back(calls: list[Incident], by: str, fleet: Fleet) -> None:
    reservations = Reservations()
    for incident in calls:
        _visit(incident, by, Pool(incident, fleet, reservations), edited=False)


def _is_due(last: Pass, mark: str, now: datetime, overdue_by: timedelta) -> bool:
    if last.began_at is None or last.next_from is None or last.began_at > now:
        return True  # The first, or the clock was set back.
    if now < last.next_from:
        return False
    if now - last.began_at >= AT_LEAST_EVERY + overdue_by:
        return True
    if mark != last.edition and now - last.began_at >= overdue_by:
        return True
    return ChangeMark.objects.filter(at__lte=now - overdue_by).exists()


def _claim(last: Pass, now: datetime) -> bool:
    unclaimed = Pass.objects.filter(pk=last.pk, began_at=last.began_at, next_from=last.next_from)
    return bool(unclaimed.update(began_at=now, next_from=now + LEASE))


@transaction.atomic
def _take_marks() -> None:
    """One that is locked belongs to a change that has yet to commit, and brings the next pass."""
    give_way()
    free = ChangeMark.objects.select_for_update(skip_locked=True)
    ChangeMark.objects.filter(pk__in=free.values("pk")).delete()


def _calls(*, everything: bool) -> list[Incident]:
    """Those that another call, or a unit elsewhere, can make a difference to."""
    incidents = Incident.objects.open().order_by("priority", "id")
    ordered = Timer.objects.live().filter(incident=OuterRef("pk"), kind=Timer.Kind.RECOMMEND)
    incidents = incidents.annotate(is_ordered=Exists(ordered))
    if everything:
        return list(incidents)
    on_the_way = Assignment.objects.open().filter(staged_at=None, on_scene_at=None)
    warned = Alert.objects.filter(kind=Alert.Kind.DUPLICATE, confirmed_at=None)
    return list(
        incidents.filter(
            Q(queued=True)
            | Q(state=Incident.State.PENDING, scheduled=False)
            | Exists(on_the_way.filter(incident=OuterRef("pk")))
            | Exists(warned.filter(incident=OuterRef("pk")))
        )
    )


def _visit(listed: Incident, by: str, pool: Pool, edited: bool) -> bool:
    """False if somebody else has the incident, or is about to recommend for it."""
    if not vars(listed)["is_ordered"] and _try_review(listed, by, pool, edited):
        return True
    if (
        pool.reservations
        and not listed.is_simulated
        and (stored := listed.waiting_recommendation())
    ):
        pool.reservations.add(claimant(listed), stored.call_signs)
    return False


def _try_review(listed: Incident, by: str, pool: Pool, edited: bool) -> bool:
    try:
        return _review(listed.pk, by, pool, edited)
    except OperationalError as error:
        if not connection.is_usable():
            raise
        logger.warning("The pass met a lock, and goes on without %s: %s", listed, error)
        return False
    except InterfaceError:
        raise
    except Exception:
        if not connection.is_usable():
            raise
        _report_failure(listed)
        return True


@transaction.atomic
@one_edition()
def _review(key: int, by: str, pool: Pool, edited: bool) -> bool:
    give_way()
    if (incident := lock_if_free(key)) is None:
        return False
    pool.incident = incident
    with reconciling(marking=False):
        if edited and not incident.is_closed:
            edits.follow_premise_notes(incident)
        now = recommend(incident, by, pool)
    if pool.reservations and now.recommendation and not incident.is_simulated:
        pool.reservations.add(claimant(incident), now.recommendation.call_signs)
    return True


@transaction.atomic
def _report_failure(listed: Incident) -> None:
    """Once, though every pass tries again."""
    incident = lock_if_free(listed.pk)
    if (
        incident
        and not incident.alerts.filter(
            kind=Alert.Kind.TIMER_FAILED, cause=Alert.Cause.PASS
        ).exists()
    ):
        logger.exception("The pass failed for an incident", extra={"incident": incident.number})
        text = "Its recommendation cannot be kept up to date. Choose its units by hand."
        raise_alert(Alert.Kind.TIMER_FAILED, text, incident, code=Alert.Cause.PASS)
