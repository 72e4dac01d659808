"""What changes about a call after it is entered."""

from dispatch.incidents.actions import aoi
from dispatch.incidents.actions.closing import close
from dispatch.incidents.actions.locking import action, lock_incident, lock_incidents
from dispatch.incidents.actions.records import checked_text, raise_alert, record, withdraw
from dispatch.incidents.models import Alert, Incident
from dispatch.plans.models import ResponseCode
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood


@action
def add_call(
    actor: Actor,
    incident: Incident,
    text: str,
    callback: str = "",
    patient: str = "",
    comments: str = "",
) -> str:
    """A later call about the same event. It reaches the units' terminals, and the TRO."""
    actor.require(Right.WORK)
    text = checked_text(text, "caller's information")
    incident = lock_incident(incident)
    patient = patient and checked_text(patient, "patient's details", 300)
    comments = checked_text(comments, "comment", required=False)
    personal = " ".join(filter(None, [callback and f"Callback {callback}.", comments, patient]))
    record(incident, actor, "call", f"Another call: {text}", personal=personal)
    if units := ", ".join(assignment.unit.code for assignment in incident.assigned()):
        raise_alert(Alert.Kind.UPDATE, f"Relay to {units}: {text}", incident)
    return f"Call added to {incident}."


@action
def merge_duplicate(actor: Actor, duplicate: Incident, original: Incident) -> str:
    """Close a duplicate, and carry its caller's information to the original."""
    actor.require(Right.WORK)
    if duplicate == original:
        raise NotUnderstood("An incident is not a duplicate of itself.")
    duplicate, original = lock_incidents([duplicate, original])
    if duplicate.assigned().exists():
        raise Conflict(f"{duplicate} has units on it. Cancel them first, or merge the other way.")
    add_call(actor, original, f"{duplicate.nature} at {duplicate.location} (was {duplicate}).")
    if entered := duplicate.entries.exclude(personal="").first():
        record(original, actor, "call", f"Details from {duplicate}.", personal=entered.personal)
    return close(actor, duplicate, f"Duplicate of {original}")


@action
def refer(actor: Actor, incident: Incident, agency: str) -> str:
    """Hand a non-emergency or out-of-area call to whoever should have it."""
    actor.require(Right.WORK)
    agency = checked_text(agency, "agency", 150)
    incident = lock_incident(incident)
    if incident.assigned().exists():
        raise Conflict(f"{incident} has units on it. Cancel them first, or close it.")
    record(incident, actor, "referred", f"Referred to {agency}.")
    return close(actor, incident, f"Referred to {agency}")


@action
def set_response_code(actor: Actor, incident: Incident, code: ResponseCode) -> str:
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    incident.change(calltaker_code=code.value)
    entry = record(incident, actor, "response_code", f"Response: {code.label}.", code=code.value)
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
    withdraw(incident.alerts.filter(kind=Alert.Kind.UNSECURED))
    return record(
        incident, actor, "secured", "Police have secured the scene. Units may go in."
    ).text
