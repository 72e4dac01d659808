"""An agency's own number for an incident, counted by jurisdiction and year."""

import re

from dispatch.incidents.models import Entry, Incident, ReportCount
from dispatch.incidents.record.entries import record
from dispatch.region.actors import SYSTEM


def number_report(incident: Incident) -> None:
    """For an incident that has had a unit. A training call uses up no number."""
    jurisdiction = incident.jurisdiction
    pattern = jurisdiction.policy.report_pattern
    if not pattern or incident.report_number or incident.is_simulated:
        return
    year = incident.received_at.astimezone(jurisdiction.policy.tzinfo).year
    counts = ReportCount.objects.select_for_update()
    count, _ = counts.get_or_create(jurisdiction=jurisdiction, year=year)
    count.change(last=count.last + 1)
    number = re.sub("#+", lambda digits: str(count.last).zfill(len(digits[0])), pattern)
    number = number.format(code=jurisdiction.code, year=year, yy=f"{year % 100:02}")
    incident.change(report_number=number)
    record(incident, SYSTEM, Entry.Kind.REPORT_NUMBER, f"Report number {number}.")


def renumber_report(incident: Incident) -> None:
    """After a move to another jurisdiction. The old number is not used again."""
    incident.change(report_number="")
    if incident.assignments.exists():
        number_report(incident)
