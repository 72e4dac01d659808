"""Taking a patient to a hospital."""

from collections.abc import Sequence
from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.actions.units.unit_statuses import set_status
from dispatch.incidents.hospitals import diversions
from dispatch.incidents.models import Alert, Assignment, Diversion, Entry
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_unit
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.steps.locking import lock_incident, lock_units
from dispatch.region.actors import Actor
from dispatch.region.models import Hospital, Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.statuses import UnitStatus

LONGEST_DIVERSION_MINUTES = 7 * 24 * 60


@action
def transport(actor: Actor, units: Sequence[Unit], hospital: Hospital, at: str = "") -> str:
    """For a unit that has already left the scene, this changes only its destination."""
    for unit in units:
        require_unit(actor, unit.pk)
    said = []
    for state in lock_units(units):
        if (run := state.assignment) is None:
            raise Conflict(f"{state.unit} is not on an incident.")
        if state.status not in (UnitStatus.TRANSPORTING, UnitStatus.AT_DESTINATION):
            said.append(set_status(actor, [state.unit], UnitStatus.TRANSPORTING, at))
        elif at:
            raise Conflict(
                f"{state.unit} has already left the scene. TIME corrects when that was."
                " To change only its destination, give no time."
            )
        text = f"{state.unit}'s destination is {hospital}."
        if run.destination_id != hospital.pk:
            run.change(destination=hospital)
            kind = Entry.Kind.DESTINATION
            record(run.incident, actor, kind, text, unit=state.unit, code=hospital.code)
        said.append(text)
    # The crew and its medical direction decide, so a diversion is told and never enforced.
    if diverting := diversions().get(hospital.pk):
        said.append(f"{hospital} is {diverting}.")
    return " ".join(said)


@action
def divert(actor: Actor, hospital: Hospital, minutes: int, reason: str = "") -> str:
    """0 minutes ends a diversion."""
    actor.require(Right.WORK)
    if not 0 <= minutes <= LONGEST_DIVERSION_MINUTES:
        raise NotUnderstood(f"The minutes must be from 0 to {LONGEST_DIVERSION_MINUTES}.")
    reason = checked_text(reason, "reason", 200, required=bool(minutes)).rstrip(".")
    now = timezone.now()
    until = now + timedelta(minutes=minutes)
    Diversion.objects.create(
        hospital=hospital, at=now, until=until, reason=reason, actor=actor.name
    )
    if not minutes:
        return f"{hospital} is taking patients."
    text = f"{hospital} is {diversions()[hospital.pk]}."
    on_the_way = Assignment.objects.open().filter(
        destination=hospital, unit__state__status=UnitStatus.TRANSPORTING.value
    )
    runs = list(on_the_way.select_related("incident", "unit").order_by("incident_id"))
    for run in runs:
        incident = lock_incident(run.incident, closed_too=True)
        raise_alert(Alert.Kind.UPDATE, f"Relay to {run.unit}: {text}", incident, run.unit)
    return text + "".join(f" {run.unit} is on its way there." for run in runs)
