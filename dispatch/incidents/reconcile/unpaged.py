"""An incident's one alert for the pages that have not arrived: whom to raise by radio."""

from collections.abc import Iterable, Sequence

from dispatch.incidents.models import Alert, Assignment, Delivery, Incident
from dispatch.incidents.record.alerts import raise_alert, withdraw

Topic = Delivery.Topic
MISSING = Delivery.objects.filter(late=True).exclude(
    outcome__in=[Delivery.Outcome.SENT, Delivery.Outcome.DROPPED]
)
MOST_NAMED = 3


def tell(incident: Incident) -> None:
    """The incident is locked. Only a unit that no alert has named yet brings a new one."""
    assignments = list(incident.assigned())
    missing = MISSING.filter(incident=incident).exclude(units=[])
    pages = list(missing.select_related("alert").order_by("id"))
    alert = incident.alerts.filter(
        kind=Alert.Kind.UNDELIVERED, cause=Alert.Cause.PAGE, confirmed_at=None
    ).first()
    new = [page for page in pages if not page.alert and _unreached(page, assignments)]
    untold = [page for page in new if set(_unreached(page, assignments)) - _named(page, pages)]
    if untold:
        shown = new + [page for page in pages if page.alert == alert] if alert else untold
        withdraw(Alert.objects.filter(pk=alert.pk if alert else 0))
        text = _in_words(shown, assignments)
        alert = raise_alert(Alert.Kind.UNDELIVERED, text, incident, code=Alert.Cause.PAGE)
        Delivery.objects.filter(pk__in=[page.pk for page in shown]).update(alert=alert)
    elif alert:
        Delivery.objects.filter(pk__in=[page.pk for page in new]).update(alert=alert)
        follow(alert, assignments)


def follow(alert: Alert, assignments: Sequence[Assignment]) -> None:
    """Take out the units that have been reached or have left, and with the last, the alert."""
    text = _in_words(MISSING.filter(incident=alert.incident_id, alert=alert), assignments)
    if not text:
        withdraw(Alert.objects.filter(pk=alert.pk))
    elif text != alert.text:
        alert.change(text=text)


def _unreached(page: Delivery, assignments: Sequence[Assignment]) -> list[str]:
    """Its units that still need to hear it."""
    on_it = {each.unit.code: each for each in assignments}
    if page.topic == Topic.CANCELLATION:
        return [unit for unit in page.units if unit not in on_it]
    still_on = [unit for unit in page.units if unit in on_it]
    if page.topic == Topic.DISPATCH:
        return [unit for unit in still_on if not on_it[unit].answered]
    return still_on


def _named(page: Delivery, pages: Iterable[Delivery]) -> set[str]:
    """The units that an alert has named for this same news, when another receiver failed."""
    return {
        unit
        for other in pages
        if other.alert and other.topic == page.topic and _is_same_news(page, other)
        for unit in other.units
    }


def _is_same_news(page: Delivery, other: Delivery) -> bool:
    assert other.alert is not None
    return page.lane != other.lane and (page.queued_at or page.due_at) <= other.alert.at


def _in_words(pages: Iterable[Delivery], assignments: Sequence[Assignment]) -> str:
    wanted = [page for page in pages if _unreached(page, assignments)]
    wanted.sort(key=lambda page: page.pk)
    sentences = []
    for topic in dict.fromkeys(page.topic for page in wanted):
        these = [page for page in wanted if page.topic == topic]
        units = dict.fromkeys(unit for page in these for unit in _unreached(page, assignments))
        receivers = list(dict.fromkeys(page.receiver for page in these))
        names = ", ".join(receivers[:MOST_NAMED])
        if more := receivers[MOST_NAMED:]:
            names += f" and {len(more)} more"
        sentences.append(f"Raise {', '.join(units)} by radio: the {topic} has not reached {names}.")
    return " ".join(sentences)
