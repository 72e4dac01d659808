"""A wrong key, a wrong time, and a press on a screen that is out of date."""

from collections.abc import Callable
from datetime import datetime, timedelta

from django.db.models import Max

from dispatch.incidents.models import Assignment, Entry, Incident, UnitState
from dispatch.incidents.models.history import EntryData
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_unit
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.steps import answering, following, late_times, undoing
from dispatch.incidents.steps.locking import lock_incident, lock_units, require_unmerged
from dispatch.plans.status_names import status_name
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.run_times import FIELDS, in_its_place, in_words
from dispatch.rules.statuses import AVAILABLE, UnitStatus

UNDONE = "undone."
# An incident that closed this soon after its last clearing closed because of it.
CLOSING = timedelta(seconds=2)


@action
def undo(actor: Actor, unit: Unit, cleared_from: str = "") -> str:
    """Take back the unit's last status, a clearing included. `cleared_from` insists on that one."""
    require_unit(actor, unit.pk)
    [state] = lock_units([unit])
    if cleared_from:
        _check_just_cleared(state, cleared_from)
    if assignment := state.assignment:
        return _undo_report(state, assignment, actor)
    last, before = [*unit.log.order_by("-id")[:2], None, None][:2]
    if last and last.incident and not state.is_out_of_contact:
        return _undo_clearing(state, lock_incident(last.incident, closed_too=True), actor)
    # A unit with one line in its log has been in quarters since it was added.
    status = UnitStatus(before.status) if before else UnitStatus.IN_QUARTERS
    if status not in AVAILABLE or status == state.status:
        raise Conflict(f"{unit} has no status to undo. Give it the right one.")
    if state.crew_on_id:
        raise Conflict(f"{unit} is out because its crew is on {state.crew_on}.")
    text = f"{unit} is {status_name(unit, status)} again, by a correction."
    answering.make_available(state, actor, status, text)
    return text


def _check_just_cleared(state: UnitState, number: str) -> None:
    """An offer to undo stays on a screen while the unit goes on to other things."""
    if state.assignment:
        raise Conflict(f"{state.unit} is on {state.assignment.incident}. Nothing was undone.")
    last = state.unit.log.order_by("id").last()
    if not (last and last.incident and last.incident.number == number):
        raise Conflict(f"{state.unit} has had another status since. Nothing was undone.")


def _undo_report(state: UnitState, assignment: Assignment, actor: Actor) -> str:
    incident, unit = assignment.incident, state.unit
    if not (reports := undoing.reports_of(assignment)):
        raise Conflict(
            f"{unit} has been sent to {incident}, and has given no status since."
            " To call it off, CANCEL it."
        )
    if reports[-1].incident_id != incident.pk:
        raise Conflict(f"{unit} reported that on {reports[-1].incident}, before the merge.")
    undoing.strike_out(reports[-1], incident, actor, UNDONE)
    return undoing.take_back_report(state, reports[-1], actor)


def _undo_clearing(state: UnitState, incident: Incident, actor: Actor) -> str:
    if state.unit.assignments.latest("id").ending == Assignment.Ending.RELEASED:
        actor.require(Right.WORK)  # That was Command's word, which a crew cannot take back.
    cleared = incident.entries.filter(kind=Entry.Kind.UNIT_STATUS, unit=state.unit).latest("seq")
    undoing.strike_out(cleared, incident, actor, UNDONE)
    text = undoing.take_back_clearing(state, incident, cleared, actor)
    following.follow_history(incident)
    return text


@action
def correct_time(
    actor: Actor, incident: Incident, unit: Unit, word: str, at: str, reason: str
) -> str:
    """Of the unit's latest run on the incident, open or closed. The entry keeps the old time."""
    actor.require(Right.WORK)
    reason = checked_text(reason, "reason", 300)
    if (field := FIELDS.get(word.upper())) is None:
        raise NotUnderstood(f"The time to correct is one of: {', '.join(FIELDS)}.")
    incident = lock_incident(incident, closed_too=True)
    require_unmerged(incident)
    if (run := incident.assignments.filter(unit=unit).order_by("id").last()) is None:
        raise Conflict(f"{unit} has not been on {incident}.")
    old, zone = run.times[field], incident.jurisdiction.policy.tzinfo
    if old is None and not run.ending and not _has_passed(run, field):
        raise Conflict(f"{unit} has not been {in_words(field)} yet. Type {word} {unit} AT {at}.")
    new = in_its_place(field, late_times.during(incident, at), run.times, zone)
    if new == old:
        raise Conflict(f"That is the time on record for {unit}.")
    _follow_clearing(incident, run, field, new)
    if not run.ending:
        [state] = lock_units([unit], holding=incident)
        if field == f"{state.status}_at":
            state.change(since=new)
    was = f"{old.astimezone(zone):%H:%M:%S}" if old else "not recorded"
    text = f"{unit} {in_words(field)} at {new.astimezone(zone):%H:%M:%S} (was {was}): {reason}"
    data: EntryData = {
        "assignment": run.pk,
        "field": field,
        "was": old.isoformat() if old else None,
        "now": new.isoformat(),
    }
    record(incident, actor, Entry.Kind.CORRECTED, f"Corrected: {text}", unit=unit, data=data)
    return f"Corrected: {text}"


def _has_passed(run: Assignment, field: str) -> bool:
    order = list(FIELDS.values())
    return any(run.times[later] for later in order[order.index(field) + 1 :])


def _follow_clearing(incident: Incident, run: Assignment, field: str, new: datetime) -> None:
    """Store the time. An incident that closed with its last unit closes when that now cleared."""

    def last_cleared() -> datetime | None:
        latest: datetime | None = incident.assignments.aggregate(at=Max("cleared_at"))["at"]
        return latest

    before = last_cleared()
    run.change(**{field: new})
    if field == "cleared_at" and incident.closed_at and (after := last_cleared()):
        with_it = before and incident.closed_at - before <= CLOSING
        incident.change(closed_at=after if with_it else max(incident.closed_at, after))


@action
def while_on(actor: Actor, unit: Unit, number: str, press: Callable[[], str]) -> str:
    """Do what was pressed only if the unit is on the incident that the sender had on screen."""
    require_unit(actor, unit.pk)
    [state] = lock_units([unit])
    run = state.assignment or state.taken_off()
    if run and number in (
        run.incident.number,
        *run.incident.duplicates.values_list("number", flat=True),
    ):
        return press()
    now = f"It is on {state.assignment.incident} now." if state.assignment else "It has no call."
    raise Conflict(f"Nothing was logged: {unit} is not on #{number}. {now}")
