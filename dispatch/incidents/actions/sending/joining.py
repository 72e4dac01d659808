"""Units that put themselves on a call: self-dispatch, and a unit that comes upon an incident."""

from dataclasses import replace

from dispatch.incidents.actions.calls.entering import Call, open_incident
from dispatch.incidents.actions.units.unit_statuses import set_status
from dispatch.incidents.models import Alert, Assignment, Incident, UnitState
from dispatch.incidents.placing import Whereabouts
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.recommend.fleet import Scene, candidates
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_unit
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.steps.locking import lock_incident
from dispatch.incidents.steps.sending import send
from dispatch.plans.models import Nature
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.rules.distance import drive
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.statuses import UnitStatus


@action
def add_unit(actor: Actor, unit: Unit, incident: Incident, instead_of: Unit | None = None) -> str:
    """Self-dispatch. As a substitute, the TRO is shown which is closer, and cancels the other."""
    require_unit(actor, unit.pk)
    incident = lock_incident(incident)
    other = incident.assigned().filter(unit=instead_of).first() if instead_of else None
    if instead_of and other is None:
        raise Conflict(f"{instead_of} is not on {incident}.")
    _join(incident, actor, unit, UnitStatus.RESPONDING, other)
    if other:
        text = (
            f"{unit} is responding in place of {other.unit}. {_closer(incident, unit, other.unit)}"
        )
    else:
        text = f"{unit} is responding in addition to the assignment."
    text += " Tell Command and the responding units."
    return raise_alert(Alert.Kind.SELF_DISPATCH, text, incident, unit).text


@action
def start_incident(actor: Actor, unit: Unit, nature: Nature, address: str = "") -> Incident:
    """A unit reports an incident: it is on scene where it stands, or responding to an address."""
    require_unit(actor, unit.pk)
    where = Whereabouts(address=address)
    if not address:
        where = _position(UnitState.objects.get(unit=unit))
    incident = open_incident(actor, Call(nature, where), reported_by=unit)
    _join(incident, actor, unit, UnitStatus.RESPONDING if address else UnitStatus.ON_SCENE)
    return incident


def _position(state: UnitState) -> Whereabouts:
    station = state.moved_to or state.unit.station
    if (position := state.position()).reported:
        return Whereabouts("", *position.point)
    if state.status == UnitStatus.IN_QUARTERS:
        here = Whereabouts(str(station), station.latitude, station.longitude)
        return replace(here, jurisdiction=station.jurisdiction)
    raise NotUnderstood(f"{state.unit} has not reported its position lately. Give the place.")


def _join(
    incident: Incident,
    actor: Actor,
    unit: Unit,
    status: UnitStatus,
    instead_of: Assignment | None = None,
) -> None:
    relieving = {unit.code: instead_of} if instead_of else {}
    send(Account.of(incident), actor, [unit], announced=False, relieving=relieving)
    # Its first word must not release the other: which of the two stays is the TRO's choice.
    joined = incident.assigned().filter(unit=unit)
    joined.update(relieves=None)
    set_status(actor, [unit], status)
    joined.update(relieves=instead_of)


def _closer(incident: Incident, unit: Unit, other: Unit) -> str:
    if incident.point is None:
        known = "only a box" if incident.is_by_box else "no location"
        return f"The call has {known}, so ask which is closer."
    pair = candidates(Scene.of(incident), only=[unit.code, other.code])
    # In a tie, the unit that was sent first stays.
    near, far = sorted(pair, key=lambda each: (each.seconds, each.unit == unit.code))
    measure = f"{near.miles:.1f} mi against {far.miles:.1f} mi"
    if not (near.estimated and far.estimated and near.miles <= far.miles):
        measure = (
            f"{drive(near.seconds, near.estimated)} against {drive(far.seconds, far.estimated)}"
        )
    return f"{near.unit} is closer ({measure}): cancel {far.unit}."
