"""Telling the floor how deliveries went, apart from sending them, so that neither waits."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta

from django.db import InterfaceError, OperationalError
from django.db.models import Q
from django.utils import timezone

from dispatch.connections import attempts
from dispatch.connections.lanes import LIVE, briefly, has_work
from dispatch.incidents.models import Alert, Delivery, Entry, Incident
from dispatch.incidents.reconcile import unpaged
from dispatch.incidents.record.alerts import raise_alert, withdraw
from dispatch.incidents.record.entries import new_entry, record_all
from dispatch.incidents.steps.locking import lock_if_free
from dispatch.region.actors import SYSTEM

logger = logging.getLogger(__name__)

# Past a receiver's timeout, which has a cause to give, and well within the 10 s that are promised.
LATE_AFTER = timedelta(seconds=6)
UNREPORTED = Delivery.objects.filter(unreported=True)
Outcome = Delivery.Outcome


def keep_watch() -> None:
    """For the web process, which sends nothing but must tell of a page that no worker takes."""
    if has_work():
        report()


def report() -> None:
    attempts.expire()
    awaited = ~Q(units=[]) | Q(notification__isnull=False, urgent=True)
    overdue = LIVE.filter(awaited, late=False, queued_at__lte=timezone.now() - LATE_AFTER)
    with briefly():
        free = overdue.select_for_update(skip_locked=True).values_list("pk", flat=True)
        LIVE.filter(pk__in=list(free)).update(late=True, unreported=True)
    for key in list(UNREPORTED.values_list("incident", flat=True).distinct()):
        try:
            _report_on(key)
        except (OperationalError, InterfaceError):
            raise
        except Exception:
            logger.exception("Deliveries could not be reported, and wait for the next round")


@briefly()
def _report_on(key: int | None) -> None:
    """One short lock for all of an incident's news. A busy incident waits for the next round."""
    incident = None
    if key and not (incident := lock_if_free(key)):
        return
    news = UNREPORTED.filter(incident=key).order_by("id")
    deliveries = list(news.select_for_update(skip_locked=True))
    Delivery.objects.filter(pk__in=[each.pk for each in deliveries]).update(unreported=False)
    if incident:
        record_all(incident, _entries(incident, deliveries))
        if any(each.units and each.late for each in deliveries):
            unpaged.tell(incident)
    for delivery in deliveries:
        if delivery.notification_id or (delivery.units and not incident):
            _alert_alone(delivery, incident)


def _entries(incident: Incident, deliveries: Sequence[Delivery]) -> list[Entry]:
    """Those that went alike share a line."""
    entries = []
    alike: dict[tuple[str, str], list[str]] = defaultdict(list)
    for delivery in deliveries:
        if notice := delivery.notification:
            if delivery.outcome == Outcome.SENT:  # Otherwise its alert is its entry.
                text, kind = f"Notified {notice.addressee} by {delivery}.", Entry.Kind.NOTIFIED
                entries.append(
                    new_entry(incident, SYSTEM, kind, text, unit=notice.unit, code=notice.role)
                )
        elif delivery.outcome or delivery.error:
            alike[delivery.get_topic_display(), how_it_went(delivery)].append(delivery.receiver)
    for (topic, result), receivers in alike.items():
        text = f"{topic} to {', '.join(dict.fromkeys(receivers))} {result}"
        entries.append(new_entry(incident, SYSTEM, Entry.Kind.DELIVERY, text))
    return entries


def how_it_went(delivery: Delivery) -> str:
    """The end of a sentence that begins by naming it."""
    match delivery.outcome:
        case Outcome.SENT:
            return "was delivered."
        case Outcome.EXPIRED:
            return f"expired, and was not sent late. {delivery.error}".strip()
        case Outcome.DROPPED:
            return f"was not sent. {delivery.error}"
        case Outcome.FAILED if delivery.attempts > 1:
            return f"failed. {delivery.error} Gave up after {delivery.attempts} attempts."
        case Outcome.FAILED:
            return f"failed. {delivery.error}"
    if delivery.error:
        return f"failed. {delivery.error} It will be tried again."
    return "has not gone yet."


def _alert_alone(delivery: Delivery, incident: Incident | None) -> None:
    """A notification has an alert of its own, since each has its own words to pass on."""
    earlier = Alert.objects.filter(pk=delivery.alert_id or 0)
    if delivery.outcome in (Outcome.SENT, Outcome.DROPPED):
        withdraw(earlier)
        return
    notice = delivery.notification
    text = f"The {delivery} {how_it_went(delivery)} "
    if notice:
        text += f"Tell {notice.addressee} another way: {notice.text}"
    else:
        text += f"Raise {', '.join(delivery.units)} by radio."
    if delivery.alert_id and not (notice and delivery.outcome):
        earlier.filter(confirmed_at=None).update(text=text)
        return
    withdraw(earlier)
    unit = notice.unit if notice else None
    delivery.change(alert=raise_alert(Alert.Kind.UNDELIVERED, text, incident, unit))
