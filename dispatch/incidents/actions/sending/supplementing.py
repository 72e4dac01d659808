"""Asking for more units, or fewer. What is asked for waits for the dispatcher."""

from dispatch.audit.lookup import by_code
from dispatch.incidents.models import Entry, Incident, Request
from dispatch.incidents.recommend.account import Account, slots_in
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.reconcile.incident import reconcile
from dispatch.incidents.record.alerts import relay
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.steps import aoi, prompts
from dispatch.incidents.steps.balancing import balance_to, lower_alarm, set_nature
from dispatch.incidents.steps.locking import lock_incident
from dispatch.incidents.steps.requesting import Asked, cancel_requests, open_request
from dispatch.incidents.steps.waivers import waive_slots
from dispatch.plans.alarms import greater_alarm_for
from dispatch.plans.lookup import response_at, response_types_in
from dispatch.plans.models import Nature, ResponseCode
from dispatch.plans.vocabulary import Vocabulary
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood, Unknown
from dispatch.rules.notation import canonical, names_in, normal_code, parse, read
from dispatch.rules.owed import meant_by


@action
def special_call(actor: Actor, incident: Incident, requirements: str) -> str:
    """Any capabilities or named units, with no credit for those assigned."""
    actor.require(Right.WORK)
    if not (items := Vocabulary.load().parse(requirements)):
        raise NotUnderstood("Say what is wanted, such as: 2 ENG, LAD.")
    incident, kind = lock_incident(incident), Request.Kind.SPECIAL_CALL
    return _waits(open_request(incident, actor, kind, "Special call", Asked(canonical(items))))


@action
def balance(actor: Actor, incident: Incident, name: str) -> str:
    """Bring the incident up to a nature's plan or a response type, with credit for its units."""
    actor.require(Right.WORK)
    incident, name = lock_incident(incident), normal_code(name)
    natures = Nature.objects.filter(retired=False)
    if nature := natures.filter(code=name).first():
        return _balance_to_nature(incident, actor, nature)
    types = response_types_in(incident.jurisdiction)
    if name not in types:
        known = [*types, *natures.values_list("code", flat=True)]
        raise Unknown("nature or response type", name, known)
    aoi.end_for_incident(incident, actor)
    return balance_to(incident, actor, name, _suggesting(name, Asked.by_type(types[name])))


def _balance_to_nature(incident: Incident, actor: Actor, nature: Nature) -> str:
    response = response_at(nature, incident, incident.als)
    if response is None:
        raise Conflict(f"{nature.code} has no plan in {incident.jurisdiction}.")
    asked, account, own = (
        _suggesting(nature.code, Asked.by_plan(response)),
        Account.of(incident),
        [],
    )
    if nature.priority > incident.priority and not account.added_by(read(asked.requirements)):
        return (
            f"Nothing changed: a balance only adds, and {incident} stays {incident.nature.code}."
            f" To correct its nature, type NATURE {incident} {nature.code}."
        )
    if nature.priority <= incident.priority and nature != incident.nature:
        own = account.own_plans
        set_nature(incident, actor, nature)
    return balance_to(incident, actor, nature.code, asked, nature=nature, supersedes=own)


def _suggesting(name: str, asked: Asked) -> Asked:
    if not asked.requirements:
        raise Conflict(f"{name} suggests no units. Use a special call, or name the units.")
    return asked


@action
def send_as_als(actor: Actor, incident: Incident) -> str:
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    nature = incident.nature
    response = response_at(nature, incident, als=True)
    if not (response and response.als):
        raise Conflict(f"{nature.code} cannot be sent as ALS. Balance it to another nature.")
    asked, own = _suggesting("ALS", Asked.by_plan(response)), []
    if not incident.als:
        own = Account.of(incident).own_plans
        incident.change(als=True)
        aoi.end_for_incident(incident, actor)
        text = f"Sent as ALS, {ResponseCode(incident.response_code).label}."
        record(incident, actor, Entry.Kind.UPGRADE, text)
        relay(incident, text)
    if incident.scheduled:
        return f"{incident} will be sent as ALS when it is due."
    return balance_to(incident, actor, "ALS", asked, nature=nature, supersedes=own)


@action
def greater_alarm(
    actor: Actor, incident: Incident, alarm_type: str, level: int, *, anyway: bool = False
) -> str:
    """Units beyond those assigned. Below a working first alarm, the balance comes with it."""
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    alarm = greater_alarm_for(alarm_type, level, incident.jurisdiction)
    label = f"Alarm {level} {normal_code(alarm_type)}"
    standing = [r for r in Account.of(incident).standing if r.state != Request.State.CANCELLED]
    if any(each.label == label and each.is_waiting for each in standing):
        raise Conflict(f"{label} is already waiting to be dispatched.")
    if any(each.label == label for each in standing) and not anyway:
        raise Conflict(
            f"{label} has already been dispatched. Is it alarm {level + 1} that Command wants?"
            " To send as many again at this level, add ANYWAY, or tick the box."
        )

    answers = []
    first = incident.jurisdiction.policy.working_first_alarm
    working = response_types_in(incident.jurisdiction).get(first)
    if working and not any(each.response_type == first for each in standing):
        asked = _suggesting(first, Asked.by_type(working))
        answers.append(balance_to(incident, actor, first, asked, announce=False))

    aoi.end_for_incident(incident, actor)
    incident.change(alarm=max(incident.alarm, level))
    request = open_request(
        incident, actor, Request.Kind.GREATER_ALARM, label, Asked.by_alarm(alarm)
    )
    prompts.greater_alarm_called(incident, request)
    return " ".join([*answers, _waits(request)])


@action
def waive(
    actor: Actor, incident: Incident, slots: str = "", reason: str = "", shown: str = ""
) -> str:
    """End those owed slots, as the notation writes them; with none named, all of them."""
    actor.require(Right.WORK)
    reason = checked_text(reason, "reason", 200, required=False)
    incident = lock_incident(incident)
    if shown and incident.owed and shown != incident.lacks:
        raise Conflict(f"Nothing was waived: {incident} is now owed {incident.lacks}. Look again.")
    account = reconcile(incident).account
    if not incident.owed:
        raise Conflict(f"{incident} is owed nothing.")
    chosen = account.owed.slots
    if slots.strip():
        vocabulary = Vocabulary.load()
        known = {*vocabulary.capabilities, *vocabulary.units, *names_in(chosen)}
        chosen, unknown = meant_by(parse(slots, known), slots_in(incident.owed))
        if unknown or not chosen:
            raise Conflict(f"Nothing was waived: {incident} is owed only {incident.lacks}.")
    text = waive_slots(account, actor, chosen, reason) + lower_alarm(incident, actor)
    reconcile(incident)
    if incident.owed:
        return f"{text} Still owed: {incident.lacks}."
    no_unit = f" {incident} has no unit: name one, or refer or close it."
    return text + ("" if account.assignments else no_unit)


@action
def cancel_waiting(actor: Actor, incident: Incident, reason: str) -> str:
    """End every request that is waiting, and all else that is owed, on the record."""
    actor.require(Right.WORK)
    reason = checked_text(reason, "reason", 200)
    incident = lock_incident(incident)
    account = Account.of(incident)
    if not account.wanting:
        raise Conflict(f"No request is waiting on {incident}.")
    answers = []
    if cancelled := cancel_requests(account, actor, account.waiting, reason):
        answers.append(f"Cancelled: {', '.join(map(str, cancelled))}.")
    if (account := Account.of(incident)).owed.slots:
        answers.append(waive_slots(account, actor, account.owed.slots, reason))
    return " ".join(answers) + lower_alarm(incident, actor)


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
    record(incident, actor, Entry.Kind.AID, text, code=lender.code, data={"approver": approver})
    return text


def _waits(request: Request) -> str:
    return f"{request} requested for {request.incident}: {request.requirements}."
