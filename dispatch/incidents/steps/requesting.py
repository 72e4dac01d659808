"""The steps that open, renew and end requests for units."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from django.utils import timezone

from dispatch.incidents.models import Entry, Incident, Request, Timer, Waiver
from dispatch.incidents.recommend.account import Account, texts_of
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import timing
from dispatch.plans.lookup import Response, natures, response_at, response_types_in, response_under
from dispatch.plans.models import GreaterAlarm, ResponseType
from dispatch.region.actors import SYSTEM, Actor


@dataclass(frozen=True)
class Asked:
    """Requirements, and the rows that they came from."""

    requirements: str = ""
    response_type: str = ""
    plan_version: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def by_plan(cls, response: Response) -> "Asked":
        kind = response.response_type
        return cls(kind.requirements, kind.code, response.version())

    @classmethod
    def by_type(cls, kind: ResponseType) -> "Asked":
        version = {"response_type": kind.pk, "response_type_version": kind.version}
        return cls(kind.requirements, kind.code, version)

    @classmethod
    def by_alarm(cls, alarm: GreaterAlarm) -> "Asked":
        version = {"greater_alarm": alarm.pk, "greater_alarm_version": alarm.version}
        return cls(alarm.requirements, plan_version=version)


def open_request(
    incident: Incident, actor: Actor, kind: Request.Kind, label: str, asked: Asked, **more: Any
) -> Request:
    details = {"requested_at": timezone.now(), **asdict(asked), **more}
    request = Request.objects.create(incident=incident, kind=kind, label=label, **details)
    wanted = asked.requirements or "no suggestion; the dispatcher picks the units"
    record(incident, actor, Entry.Kind.REQUEST, f"{label}: {wanted}.", code=kind.value)
    return request


def request_plan(incident: Incident, actor: Actor, *, automatic: bool = False) -> Request:
    """Ask for what the incident's nature gets. A missing plan warns, and never blocks."""
    nature = incident.nature
    now = timezone.now()
    response = response_at(nature, incident, incident.als, now)
    asked = Asked.by_plan(response) if response else Asked()
    label = f"Assignment {asked.response_type}"
    if response is None:
        label = f"{nature.code} has no plan in {incident.jurisdiction.code}"
    kind = Request.Kind.INITIAL
    return open_request(
        incident, actor, kind, label, asked, nature=nature, automatic=automatic, requested_at=now
    )


def asked_today(incident: Incident, request: Request, *, same_mode: bool = False) -> Asked | None:
    """What its source asks for now, at the incident's present place. None if it has no source."""
    if nature := natures().get(request.nature_id or 0):
        if same_mode:  # and under the schedules that were running when it was asked for
            call = nature, incident.jurisdiction, incident.named_zone, incident.als
            mode, moment = request.plan_version.get("mode"), request.requested_at
            response = response_under(mode, *call, point=incident.point, moment=moment)
        else:
            response = response_at(nature, incident, incident.als)
        return Asked.by_plan(response) if response else None
    if request.kind == Request.Kind.BALANCE:
        kind = response_types_in(incident.jurisdiction).get(request.response_type)
        return Asked.by_type(kind) if kind else None
    if request.is_waiting and (key := request.plan_version.get("greater_alarm")):
        alarm = GreaterAlarm.objects.filter(pk=key).first()
        return Asked.by_alarm(alarm) if alarm else None
    return None


def renew(account: Account, request: Request, asked: Asked) -> None:
    """Put an edited plan in a request's place. The old row stays as its decisions knew it."""
    incident, label = account.incident, request.label
    if request.kind == Request.Kind.INITIAL:
        label = f"Assignment {asked.response_type}"
    kept = {name: getattr(request, name) for name in ("state", "automatic", "requested_at")}
    retire(incident, SYSTEM, [request], "its plan was edited.")
    kind = Request.Kind(request.kind)
    new = open_request(incident, SYSTEM, kind, label, asked, nature_id=request.nature_id, **kept)
    request.waivers.update(request=new)
    incident.alerts.filter(request=request).update(request=new)


def retire(incident: Incident, actor: Actor, requests: Iterable[Request], why: str) -> None:
    """They are needs no longer: another has taken their place."""
    for request in requests:
        if request.is_waiting:
            _cancel(incident, actor, request, why, ended=True)
        else:
            request.change(ended=True)


def cancel_requests(
    account: Account, actor: Actor, requests: Iterable[Request], why: str
) -> list[Request]:
    """Its nature's own response is waived and stays a need, so that a lost unit is still missed."""
    cancelled = list(requests)
    for request in cancelled:
        is_own = request in account.own_plans
        if is_own and (slots := account.owed_to(request)):
            request.waivers.create(slots=texts_of(slots), reason=Waiver.Reason.WAIVED)
        _cancel(account.incident, actor, request, why, ended=not is_own)
    return cancelled


def _cancel(incident: Incident, actor: Actor, request: Request, why: str, *, ended: bool) -> None:
    request.change(state=Request.State.CANCELLED, ended=ended)
    record(incident, actor, Entry.Kind.REQUEST_CANCELLED, f"{request.label} cancelled: {why}")


def set_priority(incident: Incident, priority: int) -> None:
    if priority < incident.priority:  # It may wait less long.
        timing.cancel(incident.timers.filter(kind=Timer.Kind.WAITING))
    incident.change(priority=priority)
