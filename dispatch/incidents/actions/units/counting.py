"""Reported head counts and crews. Each rules for a time, and then the configured one returns."""

from datetime import datetime, timedelta

from django.template.defaultfilters import pluralize
from django.utils import timezone

from dispatch.incidents.models import CrewCount, Entry
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.reconcile.marks import mark_changed
from dispatch.incidents.record.access import require_station, require_unit
from dispatch.incidents.record.entries import record
from dispatch.incidents.record.unit_log import log_unit
from dispatch.incidents.staffing import head_count
from dispatch.incidents.steps.locking import lock_units
from dispatch.incidents.steps.station_crews import lock_crews
from dispatch.region.actors import Actor
from dispatch.region.models import Station, Unit
from dispatch.region.models.fleet import MOST_CREWS, MOST_STAFFED
from dispatch.region.policy import Policy
from dispatch.region.roster import roster
from dispatch.rules.errors import NotUnderstood


@action
def set_staffed(actor: Actor, unit: Unit, staffed: int | None) -> str:
    """None goes back to the configured count. On a call, that call's count is corrected too."""
    require_unit(actor, unit.pk)
    if staffed is not None and not 0 <= staffed <= MOST_STAFFED:
        raise NotUnderstood(f"A head count is from 0 to {MOST_STAFFED}.")
    [state] = lock_units([unit])
    listed = roster().units[unit.pk]
    until, lasts = (None, "") if staffed is None else _lasting(listed.home.policy)
    state.change(staffed=staffed, staffed_until=until)
    count = head_count(state, listed)
    text = f"{unit} has {_on_board(count.number)}"
    if (run := state.assignment) and run.staffed != count.number:
        said = f"{text} (was {_on_board(run.staffed)})."
        run.change(staffed=count.number)
        record(run.incident, actor, Entry.Kind.STAFFED, said, unit=unit)
    mark_changed()
    text += f", {lasts or count.source}."
    log_unit(state, actor, text, run.incident_id if run else None)
    return text + " It will not be recommended." * (count.number == 0)


@action
def set_crews(actor: Actor, station: Station, crews: int | None) -> str:
    """How many of its vehicles can be out at once, counting those that are. None is its default."""
    require_station(actor, station.pk)
    if crews is not None and not 0 <= crews <= MOST_CREWS:
        raise NotUnderstood(f"The number of crews is from 0 to {MOST_CREWS}.")
    lock_crews([station.pk])
    if crews is None:
        CrewCount.objects.filter(station=station).delete()
        crews, lasts = station.crews, "by default"
    else:
        until, lasts = _lasting(station.jurisdiction.policy)
        CrewCount.objects.update_or_create({"crews": crews, "until": until}, station=station)
    mark_changed()
    if crews is None:
        return f"{station} has a crew for every vehicle, {lasts}."
    return f"{station} has {crews} crew{pluralize(crews)}, counting any that are out, {lasts}."


def _lasting(policy: Policy) -> tuple[datetime, str]:
    until = timezone.now() + timedelta(seconds=policy.live_count_seconds)
    return until, f"until {until.astimezone(policy.tzinfo):%a %H:%M}"


def _on_board(staffed: int | None) -> str:
    return "no head count" if staffed is None else f"{staffed} on board"
