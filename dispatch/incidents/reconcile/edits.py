"""An open incident follows edits to its nature, its zone and its plans.

A request that has been met keeps the plan that it was met under: an edit calls nobody to a fire
that is already being fought.
"""

from dispatch.incidents.models import Alert, Entry, Incident
from dispatch.incidents.placing import plan_zone
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.record.alerts import relay
from dispatch.incidents.record.entries import record
from dispatch.incidents.record.for_crews import note_hazard
from dispatch.incidents.steps.requesting import asked_today, renew, set_priority
from dispatch.plans.lookup import natures
from dispatch.region.actors import SYSTEM
from dispatch.region.ground import ground
from dispatch.region.models import PremiseNote


def follow(account: Account) -> bool:
    """Whether any request has changed."""
    incident = account.incident
    _follow_nature(incident)
    if not (wanting := account.wanting):
        return False
    _follow_zone(incident)
    renewed = False
    for request in wanting:
        # A switch of mode or of schedule is no edit: what has been asked for stands.
        asked = asked_today(incident, request, same_mode=True)
        if asked and asked.requirements != request.requirements:
            renew(account, request, asked)
            renewed = True
    return renewed


def _follow_nature(incident: Incident) -> None:
    nature = natures().get(incident.nature_id) or incident.nature
    if nature.priority != incident.priority:
        text = f"Priority is now {nature.priority} (was {incident.priority})."
        text += f" {nature.code} was edited."
        set_priority(incident, nature.priority)
        record(incident, SYSTEM, Entry.Kind.EDITED, text)
    secured = incident.entries.filter(kind=Entry.Kind.SECURED)
    if nature.stage and not incident.awaiting_police and not secured.exists():
        incident.change(awaiting_police=True)
        text = "Stage until police secure the scene."
        record(incident, SYSTEM, Entry.Kind.UPGRADE, f"{text} {nature.code} was edited.")
        relay(incident, text, Alert.Cause.STAGING)


def _follow_zone(incident: Incident) -> None:
    if incident.is_by_box:
        return  # Its zone is all that is known of its place.
    if not incident.zone_from_map and not (incident.zone and incident.zone.retired):
        return
    zone = plan_zone(ground().zones_for(incident.jurisdiction, incident.point))
    if (zone and zone.pk) != incident.zone_id:
        incident.change(zone=zone, zone_from_map=True)
        where = f"in zone {zone.code}" if zone else "in no zone"
        record(incident, SYSTEM, Entry.Kind.EDITED, f"It is now {where}: the zones were edited.")


def follow_premise_notes(incident: Incident) -> None:
    """A hazard that is put on file during the call must reach the crews."""
    if not (notes := PremiseNote.at(incident.address)):
        return
    told = set(incident.entries.filter(kind=Entry.Kind.PREMISE).values_list("personal", flat=True))
    for note in notes:
        if note.text not in told:
            record(incident, SYSTEM, Entry.Kind.PREMISE, f"{note}.", personal=note.text)
            relay(incident, f"{note}. Read them the premise note.")
            if note.kind == PremiseNote.Kind.HAZARD:
                note_hazard(incident)
