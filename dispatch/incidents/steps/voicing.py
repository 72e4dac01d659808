"""The voice dispatch: each dispatch's announcement, the secondary, and Channel 1's queue."""

from collections.abc import Iterable, Sequence

from django.utils import timezone

from dispatch.incidents import scripts
from dispatch.incidents.conditions import on_condition_two
from dispatch.incidents.models import Announcement, Assignment, Incident, Request
from dispatch.plans.models import VoiceScript
from dispatch.region.actors import SYSTEM, Actor

State = Announcement.State


def announce(
    incident: Incident, actor: Actor, sent: Sequence[Assignment], requests: Iterable[Request]
) -> None:
    """A dispatcher reads a dispatch while sending it. One that the system sent is queued."""
    script = VoiceScript.used_in(incident.jurisdiction)
    backlog = bool(script.busy_at and scripts.voice_queue().count() >= script.busy_at)
    parts = scripts.unit_parts(sent) | scripts.dispatch_parts(incident, requests)
    announcement = incident.announcements.create(
        state=State.QUEUED if actor == SYSTEM else State.VOICED,
        due_at=timezone.now(),
        script=script.normal,
        times=script.times or 1,
        busy_script=script.busy,
        busy=backlog or on_condition_two(),
        secondary_script=script.secondary,
        parts=parts if actor == SYSTEM else parts | scripts.call_parts(incident, parts),
    )
    announcement.assignments.add(*sent)


def announce_update(incident: Incident) -> None:
    """Before a change of place or nature: what was read out stays as read, and new words queue."""
    made = list(incident.announcements.exclude(state=State.WITHDRAWN))
    voiced = [each for each in made if each.state == State.VOICED]
    for each in voiced:
        if "location" not in each.parts:  # It was voiced under release 0.1.0.
            each.change(parts=scripts.call_parts(incident, each.parts) | each.parts)
    queued = any(each.is_update and each.state == State.QUEUED for each in made)
    if voiced and not queued and (on_it := list(incident.assigned())):
        update = incident.announcements.create(
            is_update=True,
            state=State.QUEUED,
            due_at=timezone.now(),
            script=VoiceScript.used_in(incident.jurisdiction).normal,
            parts=scripts.unit_parts(on_it) | scripts.dispatch_parts(incident, ()),
        )
        update.assignments.add(*on_it)


def follow_unit(assignment: Assignment) -> None:
    """After a unit answers, leaves or has its answer struck out, bring the queue up to date."""
    for dispatch in Announcement.objects.filter(assignments=assignment, follows=None):
        if dispatch.state == State.QUEUED or dispatch.secondary_script:
            _follow_units(dispatch)


def _follow_units(dispatch: Announcement) -> None:
    on_it = list(dispatch.assignments.open().select_related("unit").order_by("id"))
    parts = dispatch.parts | scripts.unit_parts(on_it)
    _update(dispatch, parts, wanted=bool(on_it))

    all_responding = bool(on_it) and all(each.answered for each in on_it)
    if secondary := dispatch.secondaries.exclude(state=State.WITHDRAWN).first():
        _update(secondary, parts, wanted=all_responding)
    elif all_responding and dispatch.secondary_script:
        secondary = dispatch.secondaries.create(
            incident_id=dispatch.incident_id,
            state=State.QUEUED,
            due_at=timezone.now(),
            script=dispatch.secondary_script,
            parts=parts,
        )
        secondary.assignments.add(*on_it)


def _update(announcement: Announcement, parts: dict[str, str], *, wanted: bool) -> None:
    if announcement.state != State.QUEUED:
        return
    if wanted:
        announcement.change(parts=parts)
    else:
        announcement.change(state=State.WITHDRAWN)
