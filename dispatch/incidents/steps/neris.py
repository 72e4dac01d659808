"""Which incidents go to NERIS, and when. The sender reads each as it stands by then."""

from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from dispatch.incidents.models import Delivery, Incident, NerisReport
from dispatch.incidents.steps.delivering import end_pause, queue
from dispatch.incidents.steps.locking import lock_by_key
from dispatch.region.models.neris import NerisConnection, neris_connections

MEANS = "neris"


def lane_of(connection: NerisConnection) -> str:
    return f"{MEANS}:{connection.pk}"


@receiver(post_save, sender=NerisConnection)
def _retry_after_edit(instance: NerisConnection, **_: Any) -> None:
    end_pause(lane_of(instance))


def why_not(incident: Incident) -> str:
    """What keeps it from going, even if someone asks."""
    if incident.origin != Incident.Origin.LIVE:
        return f"It is {incident.origin}."
    if incident.merged_into_id:
        return f"It is a duplicate of {incident.merged_into}."
    if incident.jurisdiction_id not in neris_connections():
        return f"{incident.jurisdiction.code} has no NERIS connection that is on."
    return "" if incident.is_closed else "It is still open."


def closed_beforehand(incident: Incident) -> bool:
    on_since = neris_connections()[incident.jurisdiction_id].on_since
    return incident.closed_at is None or incident.closed_at < on_since


def follow(keys: set[int]) -> None:
    """These incidents have been closed or corrected in this transaction."""
    if not (keys and neris_connections()):
        return
    for incident in filter(None, map(lock_by_key, sorted(keys))):
        if why_not(incident):
            continue
        if not closed_beforehand(incident) or incident.neris_reports.exists():
            send(incident)


def send(incident: Incident, *, asked: bool = False) -> None:
    """What is `asked` for goes even if NERIS has already accepted the very same."""
    connection = neris_connections()[incident.jurisdiction_id]
    department = connection.department_id
    report, _ = NerisReport.objects.get_or_create(incident=incident, department_id=department)
    if incident.entered_at:
        # NERIS makes its id of these three, as they are first submitted.
        expected = f"{department}|{incident.number}|{int(incident.entered_at.timestamp())}"
        if expected not in report.possible_ids:
            report.change(possible_ids=[*report.possible_ids, expected])
    queue(
        MEANS,
        lane=lane_of(connection),
        receiver=str(connection),
        topic=Delivery.Topic.REPORT,
        payload={"asked": asked},
        incident=incident,
        urgent=False,
    )
