"""The caller was wrong: another place, or another nature."""

from dataclasses import replace

from django.utils import timezone

from dispatch.geo.addresses import address_key
from dispatch.incidents.duplicates import feet_apart
from dispatch.incidents.models import Alert, Entry, Incident, Request
from dispatch.incidents.placing import FAR_AWAY, Location, Whereabouts, is_area, locate
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.recommend.closer import offers_in_words
from dispatch.incidents.reconcile.alerts import unneeded_in_words
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.reconcile.recommending import recommend
from dispatch.incidents.record.alerts import raise_alert, relay, withdraw
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import channels, voicing
from dispatch.incidents.steps.balancing import credit_units_there, lower_alarm, set_nature
from dispatch.incidents.steps.locking import lock_incident
from dispatch.incidents.steps.premises import flag_duplicates, is_school, record_notes, remarks
from dispatch.incidents.steps.report_numbers import renumber_report
from dispatch.incidents.steps.requesting import asked_today, open_request, request_plan, retire
from dispatch.plans.lookup import response_at
from dispatch.plans.models import Nature
from dispatch.region.actors import Actor
from dispatch.region.boxes import box_label
from dispatch.region.ground import ground
from dispatch.region.models import Jurisdiction, PremiseNote, Zone
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood

# A point that moves less than this is still at its address.
NUDGE_FEET = 150


@action
def relocate(actor: Actor, incident: Incident, where: Whereabouts) -> str:
    """Place a call whose address was unknown, or correct a wrong one."""
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    if incident.is_by_box and where == Whereabouts(station=where.station) and where.station:
        where = replace(where, address=incident.address, zone=incident.zone)  # It keeps its box.
    location = locate(where)
    if location.point is None and len(location.choices) == 1:
        # The address as typed, estimated on its block. Its flag says so.
        [only] = location.choices
        if only.key == address_key(location.address):
            where = replace(where, address=only.label)
            location = locate(where)
    if location.is_by_box and location.target is None:
        raise NotUnderstood(location.location_flag)
    if location.target is None:
        unknown = f'"{where.address}" is not a known place. Give a point or a station.'
        raise NotUnderstood(unknown + location.may_mean)
    return move_to(incident, actor, where, location) + what_follows(incident)


def move_to(incident: Incident, actor: Actor, where: Whereabouts, location: Location) -> str:
    was, planned_for = incident.location, _planned_for(incident)
    feet = feet_apart(incident, location)
    # An address that no point was ever known for is all that the crews have to go by.
    stays = not where.address and (not incident.location_verified or (feet or 0) < NUDGE_FEET)
    # A box is no address to keep, and an address that was placed and gives way to a box is wrong.
    if incident.zone and incident.address == box_label(incident.zone):
        stays = stays and location.zone == incident.zone and not location.is_by_box
    elif location.is_by_box and incident.location_verified:
        stays = False
    stays = stays and not is_area(incident.address)
    address = incident.address if stays and incident.address else location.address
    notes = PremiseNote.at(address) if address != incident.address else []
    # What the caller said still holds if only the point moves.
    said = incident.cross_streets if address == incident.address else ""
    new = location.columns | {"address": address, "cross_streets": said or location.cross_streets}
    if all(getattr(incident, name) == value for name, value in new.items()):
        return f"{incident} is already at {was}, {incident.jurisdiction.name}."
    elsewhere = (feet or 0) > incident.jurisdiction.policy.duplicate_feet
    elsewhere |= location.is_by_box and incident.zone not in (None, location.zone)
    if incident.is_by_box:  # Units on their way were not heading for this point.
        new["moved_at"] = timezone.now()
    if elsewhere:
        new |= {"business": "", "map_page": "", "school": False, "moved_at": timezone.now()}
    voicing.announce_update(incident)
    incident.change(**new, zone_from_map=location.has_the_zone_of_its_point)
    if is_school(notes):
        incident.change(school=True)

    placed = f", placed at {where.station}" if where.station else ""
    text = f"Location is now {incident.location}{placed}, {incident.jurisdiction.name} (was {was})."
    relayed = text + "".join(f" {note}." for note in notes)
    text += remarks(where, location)
    record(incident, actor, Entry.Kind.LOCATION, text)
    record_notes(incident, actor, notes)
    relay(incident, relayed, Alert.Cause.PLACE)
    _reword_prompts(incident, was)
    withdraw(incident.alerts.filter(kind__in=(Alert.Kind.NO_LOCATION, Alert.Kind.DUPLICATE)))
    if FAR_AWAY in location.location_flag:
        raise_alert(Alert.Kind.NO_LOCATION, location.location_flag, incident)
    if elsewhere:
        incident.assigned().update(declined=[])
    replanned = elsewhere or planned_for != _planned_for(incident)
    if replanned and not incident.scheduled:
        _ask_again(incident, actor)
    if incident.jurisdiction != planned_for[0]:
        text += channels.offer_local_channel(incident)
        renumber_report(incident)
    return text + flag_duplicates(incident)


def _planned_for(incident: Incident) -> tuple[Jurisdiction, Zone | None, list[Zone]]:
    """Any zone at the point may hold its plan, and not only the one that it shows."""
    where = incident.jurisdiction
    return where, incident.zone, ground().zones_for(where, incident.point, incident.zone)


def _reword_prompts(incident: Incident, was: str) -> None:
    """These are read out on the air as they stand."""
    spoken = (Alert.Kind.ALL_CALL, Alert.Kind.ACK_REQUEST)
    for alert in incident.alerts.filter(kind__in=spoken, confirmed_at=None):
        alert.change(text=alert.text.replace(f'{was}."', f'{incident.location}."'))


def _ask_again(incident: Incident, actor: Actor) -> None:
    """The new place's plans, with credit only for the units that are on the incident now."""
    account = Account.of(incident)
    own = account.own_plans
    others = [each for each in account.standing if each.credits_assigned and each not in own]
    automatic = any(each.automatic and each.is_waiting for each in own)
    balances = [(each, asked) for each in others if (asked := asked_today(incident, each))]
    why = "another plan may apply at the new location."
    retire(incident, actor, [*own, *(each for each, _asked in balances)], why)
    request_plan(incident, actor, automatic=automatic)
    for old, asked in balances:
        label = f"Balance to {old.nature.code}" if old.nature else old.label
        open_request(incident, actor, Request.Kind.BALANCE, label, asked, nature=old.nature)
    credit_units_there(incident)


@action
def correct_nature(actor: Actor, incident: Incident, nature: Nature) -> str:
    """Up or down. It changes what is owed, and leaves it to a person to release units."""
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    if nature == incident.nature:
        raise Conflict(f"{incident} is already {nature}.")
    own = Account.of(incident).own_plans
    automatic = nature.immediate and any(each.automatic and each.is_waiting for each in own)
    response = response_at(nature, incident, incident.als)
    ticked = incident.immediate and not incident.nature.immediate
    text = set_nature(incident, actor, nature)
    incident.change(
        aoi=nature.aoi,
        als=bool(response and response.als),
        alarm=max(incident.alarm, int(nature.first_alarm)),
    )
    if incident.scheduled:
        incident.change(immediate=ticked or nature.immediate, alarm=int(nature.first_alarm))
        return text
    retire(incident, actor, own, f"the nature is now {nature.code}.")
    request_plan(incident, actor, automatic=automatic)
    account = credit_units_there(incident)
    if others := [each for each in account.standing if each not in account.own_plans]:
        text += f" Still asked for: {', '.join(map(str, others))}."
    return text + lower_alarm(incident, actor) + what_follows(incident)


def what_follows(incident: Incident) -> str:
    """Work out at once what the change means, and put that in words for the answer."""
    there = set(incident.assigned())
    account = recommend(incident, "web").account
    sent = ", ".join(each.unit.code for each in account.assignments if each not in there)
    text = f" Dispatched {sent}." if sent else ""
    text += f" Now owed: {incident.lacks}." if incident.owed else ""
    if incident.closer:
        text += f" {offers_in_words(incident.closer)} SWAP {incident} sends."
    withdraw(incident.alerts.filter(kind=Alert.Kind.UPDATE, cause=Alert.Cause.UNNEEDED))
    if account.unneeded:
        alert = raise_alert(
            Alert.Kind.UPDATE, unneeded_in_words(account), incident, code=Alert.Cause.UNNEEDED
        )
        text += f" {alert.text}"
    return text
