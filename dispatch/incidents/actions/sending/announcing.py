"""Reading a waiting voice dispatch on the air."""

from dispatch.incidents import scripts
from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.locking import lock_incident
from dispatch.incidents.steps.voicing import State
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict


@action
def mark_voiced(
    actor: Actor, incident: Incident, *, busy: bool | None = None, shown: int | None = None
) -> str:
    """Take the incident's oldest message off the queue, and answer with its words.

    `busy` asks for the short or the full form; with nothing queued, that of the latest dispatch.
    `shown` is the message that the dispatcher had on screen, so a second click takes no other.
    """
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    queued = incident.announcements.filter(state=State.QUEUED)
    announcement = (queued if shown is None else queued.filter(pk=shown)).first()
    if announcement is None and shown is not None:
        raise Conflict(f"That voice dispatch is no longer waiting on {incident}.")
    if announcement is None and busy is not None:
        announcement = incident.announcements.filter(
            follows=None, is_update=False, state=State.VOICED
        ).last()
    if announcement is None:
        raise Conflict(f"No voice dispatch is waiting on {incident}.")
    if busy and not announcement.busy_script:
        raise Conflict(f"A {str(announcement).lower()} has no short form.")
    announcement.change(
        state=State.VOICED,
        busy=announcement.busy if busy is None else busy,
        parts=announcement.parts | scripts.call_parts(incident, announcement.parts),
    )
    personal = scripts.details(incident) if "{details}" in announcement.wording else ""
    text = f"{announcement} given: {scripts.words(announcement).removesuffix('.')}."
    record(incident, actor, Entry.Kind.VOICED, text, personal=personal)
    return f"{announcement} given: {scripts.words(announcement, actor)}"
