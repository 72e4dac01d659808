"""What changes about a call after it is entered."""

from dispatch.incidents.actions.calls.changing import what_follows
from dispatch.incidents.actions.calls.closing import close
from dispatch.incidents.models import Alert, Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.alerts import relay, withdraw
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.steps import aoi
from dispatch.incidents.steps.balancing import weigh_nature
from dispatch.incidents.steps.locking import lock_incident
from dispatch.plans.models import Nature, ResponseCode
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict


@action
def add_call(
    actor: Actor,
    incident: Incident,
    text: str,
    callback: str = "",
    patient: str = "",
    comments: str = "",
    *,
    nature: Nature | None = None,
    als: bool = False,
    immediate: bool = False,
) -> str:
    """A later call about the same event. It reaches the units' terminals, and the TRO.

    A more urgent `nature` becomes the incident's. If it needs no review, its units go at once.
    """
    actor.require(Right.WORK)
    text = checked_text(text, "caller's information")
    incident = lock_incident(incident)
    patient = patient and checked_text(patient, "patient's details", 300)
    comments = checked_text(comments, "comment", required=False)
    personal = " ".join(filter(None, [callback and f"Callback {callback}.", comments, patient]))
    entry = record(incident, actor, Entry.Kind.CALL, f"Another call: {text}", personal=personal)
    relay(incident, text, entry=entry)
    answer = f"Call added to {incident}."
    if nature is None and not als:
        return answer
    nature = nature or incident.nature
    automatic = immediate or nature.immediate
    if changed := weigh_nature(incident, actor, nature, als=als, automatic=automatic):
        return f"{answer} {changed}{what_follows(incident)}"
    return answer


@action
def refer(actor: Actor, incident: Incident, agency: str) -> str:
    """Hand a non-emergency or out-of-area call to whoever should have it."""
    actor.require(Right.WORK)
    agency = checked_text(agency, "agency", 150)
    incident = lock_incident(incident)
    if incident.assigned().exists():
        raise Conflict(f"{incident} has units on it. Cancel them first, or close it.")
    record(incident, actor, Entry.Kind.REFERRED, f"Referred to {agency}.")
    return close(actor, incident, f"Referred to {agency}")


@action
def set_response_code(actor: Actor, incident: Incident, code: ResponseCode) -> str:
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    incident.change(calltaker_code=code.value)
    entry = record(
        incident, actor, Entry.Kind.RESPONSE_CODE, f"Response: {code.label}.", code=code.value
    )
    if code != ResponseCode.CODE_2:
        aoi.end_for_incident(incident, actor, "the call is no longer Code 2")
    return entry.text


@action
def secure_scene(actor: Actor, incident: Incident) -> str:
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    if not incident.awaiting_police:
        raise Conflict(f"Units are not staging for police on {incident}.")
    incident.change(awaiting_police=False)
    withdraw(incident.alerts.filter(kind=Alert.Kind.UPDATE, cause=Alert.Cause.STAGING))
    return record(
        incident, actor, Entry.Kind.SECURED, "Police have secured the scene. Units may go in."
    ).text
