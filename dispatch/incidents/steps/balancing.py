"""The steps that change an incident's nature or raise its response, and the alarm level with it."""

from collections.abc import Iterable

from dispatch.incidents.models import Alert, Entry, Incident, Request, Waiver
from dispatch.incidents.recommend.account import Account, slots_in
from dispatch.incidents.record.alerts import relay
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import aoi, prompts, voicing
from dispatch.incidents.steps.requesting import Asked, open_request, retire, set_priority
from dispatch.incidents.steps.waivers import end_slots
from dispatch.plans.lookup import response_at, response_types_in
from dispatch.plans.models import Nature
from dispatch.region.actors import Actor
from dispatch.rules.notation import read
from dispatch.rules.owed import in_words, units_asked, vacated, what_is_owed

STAGE = "Stage until police secure the scene."


def set_nature(incident: Incident, actor: Actor, nature: Nature) -> str:
    """The facts, and word to the crews. It never lifts a staging order."""
    was = incident.nature
    voicing.announce_update(incident)
    set_priority(incident, nature.priority)
    incident.change(nature=nature, awaiting_police=incident.awaiting_police or nature.stage)
    text = f"Nature is now {nature} (was {was.code})."
    if incident.awaiting_police:
        text += f" {STAGE}"
    record(incident, actor, Entry.Kind.UPGRADE, text, code=nature.code)
    relay(incident, text, Alert.Cause.NATURE)
    if not nature.aoi:
        aoi.end_for_incident(incident, actor)
    return text


def order_staging(incident: Incident, actor: Actor) -> None:
    if not incident.awaiting_police:
        incident.change(awaiting_police=True)
        record(incident, actor, Entry.Kind.UPGRADE, STAGE)
        relay(incident, STAGE, Alert.Cause.STAGING)


def balance_to(
    incident: Incident,
    actor: Actor,
    name: str,
    asked: Asked,
    *,
    nature: Nature | None = None,
    supersedes: Iterable[Request] = (),
    automatic: bool = False,
    announce: bool = True,
) -> str:
    """Raise the need, with credit for the units there.

    A response that it `supersedes` stays if it is the larger: a cardiac arrest at a house fire
    must not send the ladder home.
    """
    label, items = f"Balance to {name}", read(asked.requirements)
    smaller = [r for r in supersedes if units_asked(read(r.requirements)) <= units_asked(items)]
    before = Account.of(incident)
    if not smaller and any(each.label == label for each in before.waiting):
        return f"The balance to {name} is already waiting to be dispatched."
    automatic |= any(each.automatic and each.is_waiting for each in smaller)
    retire(incident, actor, smaller, f"the balance to {name} takes its place.")
    kind = response_types_in(incident.jurisdiction).get(asked.response_type)
    working = asked.response_type == incident.jurisdiction.policy.working_first_alarm
    if first_alarm := working or (kind and kind.first_alarm) or incident.nature.first_alarm:
        incident.change(alarm=max(incident.alarm, 1))
    details = {"nature": nature, "automatic": automatic}
    request = open_request(incident, actor, Request.Kind.BALANCE, label, asked, **details)
    _leave_out_as_before(before, request)
    account = credit_units_there(incident)

    working_fire = working or (incident.status and incident.status.working_fire)
    if first_alarm and announce and working_fire:
        prompts.working_first_alarm(incident)
    if not account.owed_to(request):
        return f"Nothing to add: the units on {incident} already meet {name}."
    if sorted(map(str, account.owed.slots)) == sorted(map(str, before.owed.slots)):
        return f"{label} adds nothing: {incident} is already owed {in_words(account.owed.slots)}."
    return f"{request} requested for {incident}: {request.requirements}."


def _leave_out_as_before(account: Account, request: Request) -> None:
    """A repeated balance leaves out what had nobody in range the first time."""
    same = {each.pk for each in account.standing if each.requirements == request.requirements}
    given_up = [w for w in account.waivers if w.reason == Waiver.Reason.OUT_OF_RANGE]
    if earlier := next((each for each in given_up if each.request_id in same), None):
        end_slots({request.pk: slots_in(earlier.slots)}, Waiver.Reason.OUT_OF_RANGE)


def credit_units_there(incident: Incident) -> Account:
    """A new plan counts every unit on the incident, also one that a special call brought."""
    account = Account.of(incident)
    newest = next((need for need in reversed(account.needs) if need.is_plan), None)
    for assignment in account.assignments:
        code = assignment.unit.code
        if not (newest and assignment.sent_for_id and account.owed.by_need[newest.key]):
            continue
        alone = what_is_owed(
            [newest], [u for u in account.counted if u in account.on_plans or u.unit == code]
        )
        if units_asked(alone.slots) < units_asked(account.owed.by_need[newest.key]):
            held = vacated(account.needs, account.counted, code).get(assignment.sent_for_id, [])
            primary = [slot for slot in held if not slot.secondary]
            end_slots({assignment.sent_for_id: primary}, Waiver.Reason.TRANSFERRED)
            assignment.change(sent_for=None)
            account = Account.of(incident)
    return account


def weigh_nature(
    incident: Incident, actor: Actor, nature: Nature, *, als: bool = False, automatic: bool = False
) -> str:
    """Another caller's view of the same event. The more urgent nature wins, and none is lost."""
    own, words = Account.of(incident).own_plans, []
    if nature.stage and nature != incident.nature:  # Police may have secured that very scene.
        order_staging(incident, actor)
    if nature.priority < incident.priority:
        words.append(set_nature(incident, actor, nature))
    upgraded = (
        response_at(incident.nature, incident, als=True) if als and not incident.als else None
    )
    if als and not incident.als:
        incident.change(als=True)
        aoi.end_for_incident(incident, actor)
        record(incident, actor, Entry.Kind.UPGRADE, "Sent as ALS.")
    if words or (upgraded and upgraded.als):
        response = response_at(incident.nature, incident, incident.als)
        if response and response.response_type.requirements:
            name = nature.code if words else "ALS"
            asked = Asked.by_plan(response)
            words.append(
                balance_to(
                    incident,
                    actor,
                    name,
                    asked,
                    nature=incident.nature,
                    supersedes=own,
                    automatic=automatic,
                )
            )
    if nature != incident.nature and (other := response_at(nature, incident, als)):
        account, items = Account.of(incident), read(other.response_type.requirements)
        ours = max((units_asked(read(each.requirements)) for each in account.own_plans), default=0)
        weighty = nature.priority == incident.priority or units_asked(items) > ours
        if weighty and items and not account.asks_for_all(items):
            asked = Asked.by_plan(other)
            words.append(balance_to(incident, actor, nature.code, asked, nature=nature))
    return " ".join(words)


def lower_alarm(incident: Incident, actor: Actor) -> str:
    """Back to the highest level that still stands. Returns words to add to the answer."""
    types = response_types_in(incident.jurisdiction)
    first_alarms = {code for code, each in types.items() if each.first_alarm}
    first_alarms = (first_alarms | {incident.jurisdiction.policy.working_first_alarm}) - {""}
    standing = incident.requests.filter(ended=False).exclude(state=Request.State.CANCELLED)
    levels = [each.alarm_level or int(each.response_type in first_alarms) for each in standing]
    level = max([int(incident.nature.first_alarm), *levels])
    if level >= incident.alarm:
        return ""
    text = f"Alarm {incident.alarm} is withdrawn."
    incident.change(alarm=level)
    record(incident, actor, Entry.Kind.ALARM_WITHDRAWN, text)
    return f" {text}"
