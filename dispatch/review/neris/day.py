"""What became of each of a day's incidents."""

from dataclasses import dataclass
from datetime import date, datetime, time
from enum import StrEnum

from django.db.models import Prefetch
from django.utils import timezone

from dispatch.audit.cache.editions import one_edition
from dispatch.connections.neris.payloads import Payloads, Unreportable, with_records
from dispatch.connections.transports.neris import UNCHANGED
from dispatch.incidents.models import Delivery, Incident
from dispatch.incidents.steps.neris import MEANS, closed_beforehand, why_not
from dispatch.region.models.neris import neris_connections
from dispatch.review.neris.bulk import ORDER


class Fate(StrEnum):
    REFUSED = "Refused"
    WAITING = "Waiting"
    LEFT_OUT = "Left out"
    SENT = "Sent"


@dataclass
class Line:
    incident: Incident
    fate: Fate
    why: str = ""
    may_go: bool = False
    neris_id: str = ""
    sent_at: datetime | None = None


def lines_of(day: date) -> list[Line]:
    """The calls received on that day in the current time zone, oldest first."""
    span = [timezone.make_aware(datetime.combine(day, at)) for at in (time.min, time.max)]
    deliveries = Delivery.objects.filter(means=MEANS).order_by("id")
    incidents = (
        Incident.objects.filter(received_at__range=span)
        .select_related("nature", "jurisdiction", "merged_into")
        .prefetch_related("neris_reports", Prefetch("deliveries", deliveries))
    )
    with one_edition():
        lines = [_line(incident) for incident in incidents.order_by(*ORDER)]
        _explain(
            {line.incident.pk: line for line in lines if line.fate == Fate.LEFT_OUT and line.may_go}
        )
        for line in lines:
            _add_what_neris_holds(line)
    return lines


def _line(incident: Incident) -> Line:
    if reason := why_not(incident):
        return Line(incident, Fate.LEFT_OUT, reason)
    if not (deliveries := list(incident.deliveries.all())):
        early = closed_beforehand(incident)
        why = "It closed before the connection was turned on." if early else "It was never sent."
        return Line(incident, Fate.LEFT_OUT, why, may_go=True)
    if waiting := [each for each in deliveries if not each.outcome]:
        return Line(incident, Fate.WAITING, waiting[0].error)
    last = deliveries[-1]
    if last.outcome == Delivery.Outcome.SENT or last.error == UNCHANGED:
        return Line(incident, Fate.SENT, may_go=True)
    fate = Fate.LEFT_OUT if last.outcome == Delivery.Outcome.DROPPED else Fate.REFUSED
    return Line(incident, fate, last.result.get("complaint", last.error), may_go=True)


def _explain(left_out: dict[int, Line]) -> None:
    """Those that must be put right first say how, and are not offered for sending."""
    payloads = Payloads()
    for incident in with_records(Incident.objects.filter(pk__in=left_out)):
        try:
            payloads.of(incident)
        except Unreportable as refusal:
            line = left_out[incident.pk]
            line.why, line.may_go = " ".join(refusal.reasons), False


def _add_what_neris_holds(line: Line) -> None:
    incident = line.incident
    connection = neris_connections().get(incident.jurisdiction_id)
    sent = [each for each in incident.deliveries.all() if each.outcome == Delivery.Outcome.SENT]
    line.sent_at = sent[-1].ended_at if sent else None
    for report in (each for each in incident.neris_reports.all() if each.neris_id):
        elsewhere = connection and connection.department_id != report.department_id
        if incident.merged_into_id or elsewhere:
            line.why = (
                f"{line.why} It had gone as {report.neris_id}: withdraw that in NERIS.".strip()
            )
        else:
            line.neris_id = report.neris_id
