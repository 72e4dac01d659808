"""What anyone may be told of an incident: times and codes, and no word that a person typed."""

import re
from dataclasses import dataclass
from datetime import datetime

from django.utils import timezone

from dispatch.audit.over_time import versions_of
from dispatch.incidents.models import Entry, Incident
from dispatch.plans.models import Nature
from dispatch.review.reports.in_force import policies_over_time
from dispatch.rules.run_times import in_words


@dataclass(frozen=True)
class OutsideCopy:
    nature: str
    place: str
    events: list[tuple[datetime, str, str]]  # when, which unit, what


def outside_copy(incident: Incident) -> OutsideCopy:
    runs = list(incident.assignments.select_related("unit").order_by("id"))
    medical = _is_or_was_medical(incident)
    had_patient = medical or bool(incident.patient) or any(run.transporting_at for run in runs)
    events = [
        (at, run.unit.code, in_words(field).capitalize())
        for run in runs
        for field, at in run.times.items()
        if at
    ]
    if incident.received_known:
        events.insert(0, (incident.received_at, "", "Call received"))
    if not had_patient:
        terms = incident.entries.standing().filter(
            kind__in=(Entry.Kind.STATUS, Entry.Kind.MILESTONE)
        )
        for entry in terms.select_related("unit", "status", "milestone"):
            if term := entry.status or entry.milestone:
                events.append((entry.at, entry.unit.code if entry.unit else "", term.name))
    if incident.closed_at:
        events.append((incident.closed_at, "", "Closed"))
    return OutsideCopy(
        "Medical call" if medical else incident.nature.description,
        _block(incident) if had_patient else incident.location,
        sorted(events, key=lambda event: event[0]),
    )


def _is_or_was_medical(incident: Incident) -> bool:
    """An edit of its nature, or of the words for EMS, must not expose a past patient."""
    nature = versions_of(Nature, "category", "description")[incident.nature_id]
    policy = policies_over_time()[incident.jurisdiction_id]
    moments = (incident.received_at, timezone.now())
    return any(nature.at(moment).is_ems(policy.at(moment)) for moment in moments)


def _block(incident: Incident) -> str:
    """A patient's house number, or apartment, would name them."""
    found = re.match(r"([0-9]+)\S* +([^,#]+)", incident.address)
    if not (found and incident.location_verified):
        return "Location withheld"
    street = re.split(r"(?i) +(?:APT|UNIT|STE|SUITE|LOT|RM|ROOM|BLDG|SPC)\b", found[2])[0]
    return f"{int(found[1]) // 100 * 100} block of {street.strip()}"
