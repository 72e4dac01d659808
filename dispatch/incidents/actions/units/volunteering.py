"""Volunteers say whether they are coming."""

from django.utils import timezone

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import own_units, visible_incidents
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.locking import lock_incident, require_unmerged
from dispatch.region.actors import Actor
from dispatch.rules.errors import Conflict, Forbidden


@action
def answer_call(actor: Actor, incident: Incident, answer: str) -> str:
    """It acknowledges for no unit, so the chase goes on until a crew does."""
    account = actor.user
    if account is None or not account.volunteer:
        raise Forbidden("Only a volunteer's own account answers a call.")
    # The phone may have rung for a duplicate, whose units have gone to the survivor.
    incident = incident.merged_into or incident
    if not visible_incidents(actor).filter(pk=incident.pk).exists():
        raise Forbidden(f"None of your units was sent to {incident}.")
    incident = lock_incident(incident, closed_too=True)
    require_unmerged(incident)
    if incident.is_closed:
        raise Conflict(f"{incident} is closed. Your answer was not recorded.")
    sent = own_units(actor).filter(assignment__incident=incident).select_related("unit").first()
    if sent is None:
        raise Conflict(f"Your units are no longer on {incident}. Your answer was not recorded.")
    if same := incident.volunteer_answers.filter(account=account, answer=answer).first():
        return f"{same}."
    given, _ = incident.volunteer_answers.update_or_create(
        account=account,
        defaults={"answer": answer, "station_id": sent.station_id, "at": timezone.now()},
    )
    return record(incident, actor, Entry.Kind.VOLUNTEER, f"{given}.", code=answer).text
