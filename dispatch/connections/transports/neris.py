"""Closed incidents on their way to NERIS. However often one goes, NERIS holds it once."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from django.urls import reverse

from dispatch.connections.health import Connection, of_lane
from dispatch.connections.neris.bodies import correction, new_incident
from dispatch.connections.neris.client import Client, text_in
from dispatch.connections.neris.payloads import Payload, Payloads, Unreportable, with_records
from dispatch.connections.transports.base import RETRY_SECONDS, Moot, Rejected, Result, Transport
from dispatch.connections.transports.network import Answer
from dispatch.incidents.models import Delivery, Incident, NerisReport
from dispatch.incidents.steps.delivering import queue
from dispatch.incidents.steps.neris import MEANS, lane_of, why_not
from dispatch.region.models.neris import NerisConnection, neris_connections
from dispatch.rules.errors import Refused

UNCHANGED = "NERIS already has it as it stands."
# These say that something is wrong with the connection, whichever incident is sent.
NOT_ITS_FAULT = (401, 403, 404, 405, 408, 425, 429)


@dataclass(frozen=True)
class Submission:
    connection: NerisConnection
    dispatch: Payload
    report: NerisReport
    possible_ids: list[str]
    asked: bool
    failed_often: bool


class Neris(Transport[Submission | NerisConnection]):
    """A bare connection is a test of it."""

    retry_seconds = RETRY_SECONDS + (900,) * (4 * 24 * 7)  # a week
    timeout_seconds = 60

    def prepare(self, delivery: Delivery) -> Submission | NerisConnection:
        connection = NerisConnection.objects.filter(pk=delivery.receiver_id, retired=False).first()
        if connection is None:
            raise Moot("The connection was turned off before it went.")
        if delivery.topic == Delivery.Topic.TEST:
            return connection
        incident = with_records(Incident.objects.filter(deliveries=delivery)).get()
        if reason := why_not(incident):
            raise Moot(reason)
        if incident.jurisdiction_id != connection.jurisdiction_id:
            raise Moot("It now belongs to another jurisdiction.")
        try:
            dispatch = Payloads().of(incident)
        except Unreportable as refusal:
            raise Moot(" ".join(refusal.reasons)) from None
        department, asked = connection.department_id, delivery.payload["asked"]
        reports = {report.department_id: report for report in incident.neris_reports.all()}
        report = reports.get(department, NerisReport())
        # A failed attempt may have arrived, and with other facts.
        if report.accepted == dispatch and not (asked or delivery.attempts):
            raise Moot(UNCHANGED)
        # The department's id may have been put right while this waited.
        ends = {key.partition("|")[2] for each in reports.values() for key in each.possible_ids}
        possible = [f"{department}|{end}" for end in sorted(ends)]
        failed_often = delivery.attempts >= len(RETRY_SECONDS)
        return Submission(connection, dispatch, report, possible, asked, failed_often)

    def send(self, prepared: Submission | NerisConnection) -> Result:
        if isinstance(prepared, NerisConnection):
            return _test(prepared)
        client = Client(prepared.connection)
        neris_id = _correct(client, prepared) or _create(client, prepared)
        department = prepared.connection.department_id
        return {"neris_id": neris_id, "department_id": department, "dispatch": prepared.dispatch}

    def delivered(self, delivery: Delivery) -> None:
        if delivery.topic != Delivery.Topic.TEST:
            kept = delivery.result
            NerisReport.objects.update_or_create(
                incident=delivery.incident,
                department_id=kept["department_id"],
                defaults={"neris_id": kept["neris_id"], "accepted": kept["dispatch"]},
            )


def _correct(client: Client, it: Submission) -> str:
    """The id under which NERIS took it as a correction. Blank if NERIS does not have it."""
    known = it.report.neris_id
    for neris_id in [known] if known else it.possible_ids:
        body = correction(neris_id, it.dispatch, it.report.accepted)
        answer = client.call("PATCH", "incident", it.connection.department_id, neris_id, body=body)
        if answer.status not in (403, 404):
            _require_accepted(client, it, answer)
            return neris_id
        # One that the department has deleted comes back only if someone asks.
        if known and not (it.asked and answer.status == 404):
            raise Rejected(f"{known} could not be corrected. {client.complaint(answer)}")
    return ""


def _create(client: Client, it: Submission) -> str:
    department = it.connection.department_id
    answer = client.call("POST", "incident", department, body=new_incident(department, it.dispatch))
    _require_accepted(client, it, answer)
    neris_id = text_in(answer, "neris_id")
    if not (neris_id.startswith(f"{department}|") and neris_id.isprintable()):
        raise Refused("The answer held no NERIS id.")
    return neris_id


def _require_accepted(client: Client, it: Submission, answer: Answer) -> None:
    if answer.status < 400:
        answer.require_success()
        return
    complaint = client.complaint(answer)
    if answer.status < 500:
        is_refused = answer.status not in NOT_ITS_FAULT
    else:  # A server that is well, and keeps failing on one incident, will never take it.
        is_refused = answer.status == 500 and it.failed_often and _is_well(client, it.connection)
    raise Rejected(complaint, {"complaint": complaint}) if is_refused else Refused(complaint)


def _is_well(client: Client, connection: NerisConnection) -> bool:
    return client.call("GET", "entity", connection.department_id).status == 200


def _test(connection: NerisConnection) -> Result:
    """Sign in and look the department up."""
    client = Client(connection)
    answer = client.call("GET", "entity", connection.department_id)
    if answer.status != 200:
        raise Rejected(f"{connection.department_id} was not found. {client.complaint(answer)}")
    return {}


def connections() -> Iterator[Connection]:
    for each in neris_connections().values():
        lane, url = lane_of(each), reverse("admin:region_nerisconnection_change", args=[each.pk])
        test = partial(
            queue, MEANS, lane=lane, receiver=str(each), topic=Delivery.Topic.TEST, payload={}
        )
        yield of_lane(lane, "NERIS", each.department_id, url=url, send_test=test)
