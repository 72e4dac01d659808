"""A neighbour that only lends units hears no tones. The dispatcher phones, and is reminded to."""

from django.utils import timezone

from dispatch.incidents.models import Alert, Assignment, Timer
from dispatch.incidents.record.alerts import raise_alert, withdraw
from dispatch.incidents.steps import timing
from dispatch.region.roster import roster
from dispatch.rules.schedules import duration


def is_by_phone(assignment: Assignment) -> bool:
    listed = roster().units.get(assignment.unit_id)
    return bool(listed and not listed.home.policy.dispatched)


def prompt(assignment: Assignment, reminder: Timer | None = None) -> str:
    """It comes back until someone confirms it, or the unit answers or leaves."""
    unit, incident = assignment.unit, assignment.incident
    waited = (timezone.now() - assignment.sent_at).total_seconds()
    text = f"Phone {unit.station.jurisdiction.name} to ask for {unit}, and confirm the alert."
    if reminder:
        text = f"{unit} has not been asked for in {duration(waited)}. {text}"
    withdraw(incident.alerts.filter(kind=Alert.Kind.PHONE, unit=unit))
    again = waited + incident.jurisdiction.policy.ack_seconds
    timing.assignment_timer(assignment, Timer.Kind.PHONE, again).save()
    due_at = reminder.due_at if reminder else None
    return raise_alert(Alert.Kind.PHONE, text, incident, unit, due_at).text


def phoned(alert: Alert) -> None:
    reminders = Timer.objects.filter(kind=Timer.Kind.PHONE, incident=alert.incident_id)
    timing.cancel(reminders.filter(unit=alert.unit_id))


def call_off(ended: Assignment) -> None:
    """A unit that was asked for keeps coming until its own center is told."""
    if not is_by_phone(ended):
        return
    unit, incident = ended.unit, ended.incident
    unmade = incident.alerts.filter(kind=Alert.Kind.PHONE, unit=unit, confirmed_at=None)
    was_asked = ended.answered or not unmade.exists()
    withdraw(unmade)
    if was_asked and not ended.arrived and ended.ending == Assignment.Ending.RELEASED:
        text = f"Phone {unit.station.jurisdiction.name}: {unit} is no longer needed."
        raise_alert(Alert.Kind.PHONE, text, incident, unit, code=Alert.Cause.CALLED_OFF)
