"""Available on incident (AOI), and the officer's choice of Code 2 or Code 3."""

from collections.abc import Sequence

from dispatch.incidents.models import Entry, UnitState
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_unit
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.aoi import end_aoi, start_aoi, why_not
from dispatch.incidents.steps.locking import assignment_of, lock_units
from dispatch.plans.models import ResponseCode
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict


@action
def set_aoi(actor: Actor, units: Sequence[Unit], available: bool) -> str:
    answers = []
    for state in _lock_own(actor, units):
        assignment = assignment_of(state)
        if available and (why := why_not(state)):
            raise Conflict(f"{state.unit} cannot be AOI: {why}.")
        assignment.change(aoi_declined=not available)
        if available == assignment.aoi:
            text = f"{state.unit} is {'AOI' if available else 'UOI'}."
            record(assignment.incident, actor, Entry.Kind.AOI, text, unit=state.unit)
        else:
            text = (
                start_aoi(state, actor)
                if available
                else end_aoi(state, actor, "at its officer's word")
            )
        answers.append(text)
    return " ".join(answers)


@action
def set_officer_code(actor: Actor, units: Sequence[Unit], code: ResponseCode) -> str:
    answers = []
    for state in _lock_own(actor, units):
        assignment = assignment_of(state)
        assignment.change(officer_code=code.value)
        text = f"{state.unit} is {code.label}."
        record(
            assignment.incident,
            actor,
            Entry.Kind.RESPONSE_CODE,
            text,
            unit=state.unit,
            code=code.value,
        )
        answers += [text, end_aoi(state, actor, "Code 3") if code == ResponseCode.CODE_3 else ""]
    return " ".join(filter(None, answers))


def _lock_own(actor: Actor, units: Sequence[Unit]) -> list[UnitState]:
    for unit in units:
        require_unit(actor, unit.pk)
    return lock_units(units)
