"""What becomes of an incident that has no unit left."""

from datetime import datetime

from django.db.models import Max
from django.utils import timezone

from dispatch.incidents.models import Alert, Announcement, Assignment, Entry, Incident
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import timing
from dispatch.incidents.steps.requesting import retire
from dispatch.incidents.steps.waivers import end_left_over
from dispatch.region.actors import SYSTEM, Actor

Ending = Assignment.Ending


def last_unit_left(account: Account) -> list[str]:
    """It closes if that unit cleared normally and no request waits wholly unanswered."""
    incident = account.incident
    last = incident.entries.standing().filter(kind=Entry.Kind.UNIT_STATUS).latest("seq")
    ended = incident.assignments.filter(unit=last.unit_id).select_related("unit").latest("id")
    news = []
    if ended.ending in Assignment.NORMAL_ENDINGS:
        news = end_left_over(account, SYSTEM, "the last unit has cleared", last)
        if not any(each.replaces_id is None for each in account.waiting):
            cleared = incident.assignments.aggregate(at=Max("cleared_at"))["at"]
            finish(incident, SYSTEM, incident.disposition or Incident.ALL_CLEAR, cleared)
            return news
    incident.change(state=Incident.State.PENDING)
    if ended.ending == Ending.PREEMPTED:
        return news  # That has an alert of its own.
    why = f"{ended.unit}: {ended.get_ending_display().lower()}"
    text = f"{incident} has no unit left ({why}), and is pending again."
    raise_alert(Alert.Kind.UNCOVERED, text, incident, ended.unit)
    return [*news, text]


def finish(incident: Incident, actor: Actor, disposition: str, at: datetime | None = None) -> str:
    """Close an incident that has no units, leaving nothing owed and nothing to fire later."""
    retire(incident, actor, incident.waiting_requests(), "the incident was closed.")
    timing.cancel(incident.timers.all())
    unread = incident.announcements.filter(state=Announcement.State.QUEUED)
    unread.update(state=Announcement.State.WITHDRAWN)
    incident.change(
        state=Incident.State.CLOSED,
        closed_at=at or timezone.now(),
        disposition=disposition,
        scheduled=False,
        channel_cleared=False,
        offered_channel=None,
    )
    text = f"{incident} closed: {disposition}." if disposition else f"{incident} closed."
    return record(incident, actor, Entry.Kind.CLOSED, text).text
