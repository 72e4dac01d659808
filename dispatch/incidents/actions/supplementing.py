"""Asking for more units: special call, balance and greater alarm. Each waits for the dispatcher."""

from collections.abc import Iterable

from dispatch.audit.lookup import by_code
from dispatch.incidents.actions import aoi, prompts, timing, waiting
from dispatch.incidents.actions.locking import action, lock_incident
from dispatch.incidents.actions.records import checked_text, record
from dispatch.incidents.actions.requesting import (
    cancel_requests,
    open_request,
    recommend_again,
)
from dispatch.incidents.models import Incident, Request, Timer
from dispatch.plans.alarms import greater_alarm_for
from dispatch.plans.lookup import Response, response_for, response_types_in
from dispatch.plans.models import Nature, ResponseCode, ResponseType
from dispatch.plans.vocabulary import Vocabulary
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood, Unknown
from dispatch.rules.notation import canonical, normal_code


@action
def special_call(actor: Actor, incident: Incident, requirements: str) -> str:
    """Any capabilities or named units, with no credit for those assigned."""
    actor.require(Right.WORK)
    if not (items := Vocabulary.load().parse(requirements)):
        raise NotUnderstood("Say what is wanted, such as: 2 ENG, LAD.")
    incident = lock_incident(incident)
    kind = Request.Kind.SPECIAL_CALL
    return _waits(open_request(incident, actor, kind, "Special call", canonical(items)))


@action
def balance(actor: Actor, incident: Incident, name: str) -> str:
    """Bring the incident up to a nature's plan or a response type, with credit for its units."""
    actor.require(Right.WORK)
    incident, name = lock_incident(incident), normal_code(name)
    natures = Nature.objects.filter(retired=False)
    if nature := natures.filter(code=name).first():
        response = response_for(nature, incident.jurisdiction, incident.zone, incident.als)
        if response is None:
            raise Conflict(f"{name} has no plan in {incident.jurisdiction}.")
        if nature.priority <= incident.priority:
            _upgrade_to(incident, actor, nature)
        return _balance(incident, actor, name, response.response_type, response)
    types = response_types_in(incident.jurisdiction)
    if name not in types:
        known = [*types, *natures.values_list("code", flat=True)]
        raise Unknown("nature or response type", name, known)
    aoi.end_for_incident(incident, actor)
    return _balance(incident, actor, name, types[name])


@action
def send_as_als(actor: Actor, incident: Incident) -> str:
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    response = response_for(incident.nature, incident.jurisdiction, incident.zone, als=True)
    if not (response and response.als):
        raise Conflict(
            f"{incident.nature.code} cannot be sent as ALS. Balance it to another nature."
        )
    incident.change(als=True)
    aoi.end_for_incident(incident, actor)
    record(
        incident, actor, "upgrade", f"Sent as ALS, {ResponseCode(incident.response_code).label}."
    )
    return _balance(incident, actor, "ALS", response.response_type, response)


@action
def greater_alarm(actor: Actor, incident: Incident, alarm_type: str, level: int) -> str:
    """Units beyond those assigned. Below a working first alarm, the balance comes with it."""
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    alarm = greater_alarm_for(alarm_type, level, incident.jurisdiction)
    label = f"Alarm {level} {normal_code(alarm_type)}"
    if incident.waiting_requests().filter(label=label).exists():
        raise Conflict(f"{label} is already waiting to be dispatched.")
    answers = []
    first = incident.jurisdiction.policy.working_first_alarm
    reached = incident.requests.filter(response_type=first).exclude(state=Request.State.CANCELLED)
    if reopened := incident.entries.filter(kind="reopened").last():
        reached = reached.filter(requested_at__gt=reopened.at)  # Those units have gone home.
    working = response_types_in(incident.jurisdiction).get(first)
    if working and not reached.exists():
        answers.append(_balance(incident, actor, first, working, announce=False))
    aoi.end_for_incident(incident, actor)
    incident.change(alarm=max(incident.alarm, level))
    version = {"greater_alarm": alarm.pk, "greater_alarm_version": alarm.version}
    request = open_request(
        incident, actor, Request.Kind.GREATER_ALARM, label, alarm.requirements, plan_version=version
    )
    prompts.greater_alarm_called(incident, label)
    return " ".join([*answers, _waits(request)])


@action
def cancel_waiting(actor: Actor, incident: Incident, reason: str) -> str:
    """End every request that is waiting, on the record."""
    actor.require(Right.WORK)
    reason = checked_text(reason, "reason", 200)
    incident = lock_incident(incident)
    if not (cancelled := cancel_requests(incident, actor, incident.waiting_requests(), reason)):
        raise Conflict(f"No request is waiting on {incident}.")
    answer = f"Cancelled: {', '.join(map(str, cancelled))}."
    withdrawn = _alarm_called_by(incident, cancelled)
    standing = max(
        int(incident.nature.first_alarm),
        _alarm_called_by(incident, incident.requests.exclude(state=Request.State.CANCELLED)),
    )
    if standing < incident.alarm <= withdrawn:
        text = f"Alarm {incident.alarm} is withdrawn."
        incident.change(alarm=standing)
        record(incident, actor, "alarm_withdrawn", text)
        prompts.alarm_withdrawn(incident, cancelled)
        answer += f" {text}"
    return answer


@action
def approve_aid(actor: Actor, incident: Incident, jurisdiction: str, approver: str) -> str:
    """Let the units of a jurisdiction outside the aid group respond to this incident."""
    actor.require(Right.WORK)
    approver = checked_text(approver, "approver's name", 100)
    lender = by_code(Jurisdiction, jurisdiction)
    incident = lock_incident(incident)
    if lender.policy.aid_group == incident.jurisdiction.policy.aid_group:
        raise Conflict(f"{lender} gives automatic aid here, and needs no approval.")
    incident.change(approved_aid=sorted({*incident.approved_aid, lender.pk}))
    text = f"Mutual aid from {lender.name} approved by {approver}."
    record(incident, actor, "aid", text, code=lender.code, data={"approver": approver})
    recommend_again(incident)
    return text


def _alarm_called_by(incident: Incident, requests: Iterable[Request]) -> int:
    """The highest alarm among these requests, or 0."""
    types = response_types_in(incident.jurisdiction)
    first_alarms = {code for code, each in types.items() if each.first_alarm}
    first_alarms.add(incident.jurisdiction.policy.working_first_alarm)
    first_alarms.discard("")
    levels = (each.alarm_level or int(each.response_type in first_alarms) for each in requests)
    return max(levels, default=0)


def _upgrade_to(incident: Incident, actor: Actor, nature: Nature) -> None:
    was = incident.nature
    if nature == was:
        return
    if nature.priority < incident.priority:  # It may wait less long.
        timing.cancel(incident.timers.filter(kind=Timer.Kind.WAITING))
    incident.change(
        nature=nature,
        priority=nature.priority,
        awaiting_police=incident.awaiting_police or nature.stage,
    )
    waiting.watch(incident)
    text = f"Nature is now {nature} (was {was.code})."
    if nature.stage:
        text += " Stage until police secure the scene."
    record(incident, actor, "upgrade", text, code=nature.code)
    if not nature.aoi:
        aoi.end_for_incident(incident, actor)


def _balance(
    incident: Incident,
    actor: Actor,
    name: str,
    wanted: ResponseType,
    response: Response | None = None,
    *,
    announce: bool = True,
) -> str:
    if not wanted.requirements:
        raise Conflict(f"{name} suggests no units. Use a special call, or name the units.")
    if incident.waiting_requests().filter(kind=Request.Kind.BALANCE, label=f"Balance to {name}"):
        return f"The balance to {name} is already waiting to be dispatched."
    version = {"response_type": wanted.pk, "response_type_version": wanted.version}
    request = open_request(
        incident,
        actor,
        Request.Kind.BALANCE,
        f"Balance to {name}",
        wanted.requirements,
        response_type=wanted.code,
        plan_version=response.version() if response else version,
    )
    working = wanted.code == incident.jurisdiction.policy.working_first_alarm
    if working or wanted.first_alarm or incident.nature.first_alarm:
        incident.change(alarm=max(incident.alarm, 1))
        if announce and (working or (incident.status and incident.status.working_fire)):
            prompts.working_first_alarm(incident)
    return _waits(request)


def _waits(request: Request) -> str:
    return f"{request} requested for {request.incident}: {request.requirements}."
