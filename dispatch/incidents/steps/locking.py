from collections.abc import Sequence

from django.db import connection
from django.db.models import Q, QuerySet

from dispatch.incidents.models import Assignment, Incident, UnitState
from dispatch.plans.lookup import natures
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict


def give_way() -> None:
    """For background work: frozen in this transaction it loses its locks, and it waits for none."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT set_config('idle_in_transaction_session_timeout', '2s', true),"
            " set_config('lock_timeout', '500ms', true)"
        )


def lock_incident(incident: Incident, *, closed_too: bool = False) -> Incident:
    """A fresh copy of the incident, locked."""
    [locked] = _lock(Incident.objects.filter(pk=incident.pk))
    if locked.is_closed and not closed_too:
        require_unmerged(locked)
        raise Conflict(f"{locked} is closed. Reopen it first.")
    return locked


def require_unmerged(incident: Incident) -> None:
    """A duplicate's runs and its scene are the survivor's, so even late word goes there."""
    if incident.merged_into:
        raise Conflict(f"{incident} is closed: it was merged into {incident.merged_into}.")


def lock_by_key(incident_id: int) -> Incident | None:
    return next(iter(_lock(Incident.objects.filter(pk=incident_id))), None)


def lock_if_free(incident_id: int) -> Incident | None:
    return next(iter(_lock(Incident.objects.filter(pk=incident_id), skip_locked=True)), None)


def _lock(incidents: QuerySet[Incident], *, skip_locked: bool = False) -> list[Incident]:
    rows = incidents.select_for_update(no_key=True, of=("self",), skip_locked=skip_locked)
    locked = [incident.with_policy() for incident in rows.order_by("pk")]
    for incident in locked:
        incident.nature = natures().get(incident.nature_id) or incident.nature
    return locked


def lock_incidents(incidents: Sequence[Incident]) -> list[Incident]:
    """Several, locked in key order and returned in the order given."""
    locked = {each.pk: lock_incident(each) for each in sorted(incidents, key=lambda each: each.pk)}
    return [locked[each.pk] for each in incidents]


def lock_units(units: Sequence[Unit], holding: Incident | None = None) -> list[UnitState]:
    """Lock units, after the incidents that they are on, and return them in the order given.

    With `holding`, an incident that is locked already, another incident is locked only if its
    unit can be taken from it.
    """
    keys = [unit.pk for unit in units]
    incidents = {holding.pk: holding} if holding else {}
    theirs = Q(assignments__unit__in=keys, assignments__cleared_at=None, assignments__ending="")
    if holding:
        theirs &= Q(assignments__aoi=True) & ~Q(pk=holding.pk)
    incidents |= {each.pk: each for each in _lock(Incident.objects.filter(theirs))}

    # Read only once the locks are held: rows joined to a locking query can be stale.
    rows = UnitState.objects.order_by("pk")
    crews = {unit.crew for unit in units} - {""}
    mates = Unit.objects.filter(crew__in=crews).values_list("pk", flat=True) if crews else ()
    list(rows.filter(unit__in=[*keys, *mates]).select_for_update(no_key=True).values_list("pk"))
    named = rows.filter(unit__in=keys).select_related("unit", "assignment")
    states = {state.pk: state for state in named}
    for state in states.values():
        if (assignment := state.assignment) is None:
            continue
        assignment.unit = state.unit
        if assignment.incident_id not in incidents and (not holding or assignment.aoi):
            # It changed calls while we waited for it.
            incidents[assignment.incident_id] = lock_incident(assignment.incident, closed_too=True)
        if assignment.incident_id in incidents:
            assignment.incident = incidents[assignment.incident_id]
    return [states[key] for key in keys]


def lock_assignment(unit: Unit, on: Incident | None = None) -> tuple[UnitState, Assignment]:
    """Lock a unit that must be on an incident; with `on`, on that one."""
    [state] = lock_units([unit])
    assignment = assignment_of(state)
    if on and assignment.incident_id != on.pk:
        raise Conflict(f"{unit} is on {assignment.incident}, not on {on}.")
    return state, assignment


def assignment_of(state: UnitState) -> Assignment:
    if state.assignment is None:
        raise Conflict(f"{state.unit} is not on an incident.")
    return state.assignment
