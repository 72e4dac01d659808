"""An incident's status, Command and notices follow from the entries that stand."""

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.steps import command, elapsed


def follow_history(incident: Incident) -> None:
    """Make the status, Command and the notices agree with the entries that stand."""
    reopened = (
        incident.entries.filter(kind=Entry.Kind.REOPENED).values_list("seq", flat=True).last()
    )
    declared = incident.entries.standing().filter(kind=Entry.Kind.STATUS, seq__gt=reopened or 0)
    incident.change(
        status_id=declared.order_by("at", "seq").values_list("status", flat=True).last()
    )
    command.follow_command(incident)
    elapsed.follow_notices(incident)
