"""An alert about a state is open while that state lasts, unless a person confirms it sooner."""

from collections import Counter
from collections.abc import Sequence

from dispatch.incidents.duplicates import likely_duplicates
from dispatch.incidents.models import Alert, Incident, Request
from dispatch.incidents.placing import FAR_AWAY
from dispatch.incidents.recommend.account import Account, slots_in
from dispatch.incidents.recommend.closer import Offer, offers_in_words
from dispatch.incidents.reconcile import unpaged
from dispatch.incidents.reconcile.waiting import is_waiting
from dispatch.incidents.record.alerts import raise_alert, withdraw
from dispatch.rules.owed import in_words
from dispatch.rules.statuses import UnitStatus

Kind = Alert.Kind


def close_ended(account: Account) -> None:
    still_open = account.incident.alerts.filter(confirmed_at=None)
    for alert in still_open:
        if (
            alert.cause == Alert.Cause.UNNEEDED
            and account.unneeded
            and alert.text != unneeded_in_words(account)
        ):
            alert.change(text=unneeded_in_words(account))
        if alert.kind == Kind.UNDELIVERED and alert.cause == Alert.Cause.PAGE:
            unpaged.follow(alert, account.assignments)
    if ended := [alert.pk for alert in still_open if not _lasts(alert, account)]:
        withdraw(Alert.objects.filter(pk__in=ended))


def _lasts(alert: Alert, account: Account) -> bool:
    """True for an alert about an event, which only a person confirms."""
    incident = account.incident
    if alert.entry and alert.entry.is_struck:
        return False
    if incident.is_closed:
        return alert.kind not in Alert.MOOT_WHEN_CLOSED
    on_it = next((each for each in account.assignments if each.unit_id == alert.unit_id), None)
    request = next((each for each in account.requests if each.pk == alert.request_id), None)
    match alert.kind:
        case Kind.ACK_REQUEST | Kind.COVER | Kind.NOT_RECEIVED:
            return bool(on_it and not on_it.answered)
        case Kind.PHONE if not alert.cause:
            return bool(on_it and not on_it.answered)
        case Kind.LATE_ACK:
            return bool(on_it and on_it.answered and _cover_is_there(request, account))
        case Kind.WAITING:
            return is_waiting(account)
        case Kind.DUE:  # Units that go with no review are still news to the dispatcher.
            return not incident.scheduled and (incident.immediate or not account.assignments)
        case Kind.UNCOVERED:
            return not account.assignments
        case Kind.PREEMPTED:
            return not account.assignments or any(each.replaces_id for each in account.waiting)
        case Kind.SHORTFALL:
            return bool(incident.short)
        case Kind.CLOSER:
            return bool(incident.closer)
        case Kind.NO_LOCATION:
            return incident.target is None or FAR_AWAY in incident.location_flag
        case Kind.DUPLICATE:
            return bool(likely_duplicates(incident))
        case Kind.UNSECURED:
            return bool(incident.awaiting_police and on_it and on_it.on_scene_at)
        case Kind.LONG_TRANSFER:
            return bool(on_it and on_it.unit.state.status == UnitStatus.AT_DESTINATION)
        case Kind.UPDATE if alert.cause == Alert.Cause.UNNEEDED:
            return bool(account.unneeded)
        case Kind.UPDATE if (
            alert.cause
        ):  # Units that were sent since have had it in their dispatch.
            return any(each.sent_at <= alert.at for each in account.assignments)
        case Kind.STAGING:
            return incident.alarm > 1 and not incident.staging_place
        case Kind.ALL_CALL if request:
            coming = any(each.sent_for_id == request.pk for each in account.assignments)
            return coming or request in account.wanting
        case Kind.ALL_CALL if alert.cause == Alert.Cause.FIRST_ALARM:
            return incident.alarm > 0
        case Kind.CHANNEL if alert.cause == Alert.Cause.OFFER:
            return incident.offered_channel_id is not None
        case Kind.CHANNEL:
            return bool(account.assignments)
    return True


def _cover_is_there(cover: Request | None, account: Account) -> bool:
    if cover is None:
        return True
    sent = {code for each in cover.recommendations.values_list("sent", flat=True) for code in each}
    return not sent or any(each.unit.code in sent for each in account.assignments)


def unneeded_in_words(account: Account) -> str:
    return f"No longer needed: {', '.join(account.unneeded)}. They stay until they are released."


def shortage(incident: Incident) -> str:
    return f"{incident} is short of {in_words(slots_in(incident.short))}."


def follow_shortage(incident: Incident, was_short: Sequence[str]) -> list[str]:
    """A shortage that grows is raised afresh, and is news. One that shrinks is reworded."""
    if not incident.short:
        return []
    text = shortage(incident)
    grew = bool(Counter(incident.short) - Counter(was_short))
    if grew or incident.short != was_short:
        _say(incident, Kind.SHORTFALL, text, afresh=grew)
    return [text] if grew else []


def units_found(incident: Incident, units: Sequence[str]) -> None:
    """The dispatcher may have confirmed the shortage while nothing could be done about it."""
    text = f"{shortage(incident)} {', '.join(units)} can go now."
    _say(incident, Kind.SHORTFALL, text, afresh=True)


def units_gone(incident: Incident) -> None:
    _say(incident, Kind.SHORTFALL, shortage(incident), afresh=False)


def show_offers(incident: Incident, offers: list[Offer]) -> None:
    if offers == incident.closer:
        return
    known = {each["replaces"] for each in incident.closer}
    incident.change(closer=offers)
    if offers:
        afresh = any(each["replaces"] not in known for each in offers)
        _say(incident, Kind.CLOSER, offers_in_words(offers), afresh=afresh)
    else:
        withdraw(incident.alerts.filter(kind=Kind.CLOSER))


def _say(incident: Incident, kind: Alert.Kind, text: str, *, afresh: bool) -> None:
    alerts = incident.alerts.filter(kind=kind, confirmed_at=None)
    if afresh:
        withdraw(alerts)
        raise_alert(kind, text, incident)
    else:
        alerts.update(text=text)
