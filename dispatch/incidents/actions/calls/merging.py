"""Two calls about one emergency become one incident, and nothing is lost."""

from dataclasses import fields

from dispatch.incidents.actions.calls.changing import move_to, what_follows
from dispatch.incidents.duplicates import FEET_PER_MILE, feet_apart
from dispatch.incidents.models import Alert, Announcement, Entry, Incident, Timer
from dispatch.incidents.models.assignments import OPEN
from dispatch.incidents.placing import Location, Whereabouts
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.reconcile.ending import finish
from dispatch.incidents.record.alerts import relay
from dispatch.incidents.record.chain.times import CALL_TIMES, sealed_times
from dispatch.incidents.record.entries import new_entry, record, record_all
from dispatch.incidents.record.for_crews import note_merged
from dispatch.incidents.record.unit_log import log_unit
from dispatch.incidents.record.unsealed import note_moved
from dispatch.incidents.steps import channels, command, following
from dispatch.incidents.steps.balancing import balance_to, order_staging, weigh_nature
from dispatch.incidents.steps.locking import lock_incident, lock_units
from dispatch.incidents.steps.requesting import asked_today, retire
from dispatch.incidents.steps.volunteers import carry_answers
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood

# What people said, as against what the center did about it.
CARRIED_ENTRIES = ("entered", "call", "note", "report", "premise")
# Where the survivor has none, the duplicate's are taken.
DETAILS = (
    *("callback", "comments", "patient", "business", "cross_streets", "map_page", "determinant"),
    *("school", "freeway", "staging_place", "staging_channel"),
)


@action
def merge_duplicate(
    actor: Actor, duplicate: Incident, original: Incident, *, anyway: bool = False
) -> str:
    """Close a duplicate. Its nature, requests, units, callers and notes reach the original."""
    actor.require(Right.WORK)
    duplicate, survivor = _lock_pair(duplicate, original)
    feet, reach = feet_apart(duplicate, survivor), survivor.jurisdiction.policy.duplicate_feet
    if feet and feet > reach and not anyway:
        raise Conflict(
            f"{duplicate} is {feet / FEET_PER_MILE:.1f} mi ({feet:,.0f} feet) from {survivor},"
            f" at {survivor.location}. If they are one event, add ANYWAY, or tick the box."
        )
    account = Account.of(duplicate)
    duplicate.change(merged_into=survivor)
    told = f"{duplicate.nature} at {duplicate.location} (was {duplicate})."
    if duplicate.received_at < survivor.received_at:  # The emergency dates from its first call.
        survivor.change(**{name: getattr(duplicate, name) for name in CALL_TIMES})
    runs = list(duplicate.assignments.all())
    note_moved(runs, duplicate, survivor)
    came_with = sealed_times(survivor, runs)
    record(survivor, actor, Entry.Kind.CALL, f"Another call: {told}", data=came_with)
    relay(survivor, f"Another call: {told}")
    _carry_details(duplicate, survivor, actor)
    words = [_carry_place(duplicate, survivor, actor), _carry_units(account, survivor, actor)]
    words += _carry_requests(account, survivor, actor)
    _carry_scene(duplicate, survivor, actor)
    _carry_duplicates(duplicate, survivor, actor)
    carry_answers(duplicate, survivor)
    duplicate.change(command_unit=None, command_name="")
    text = finish(duplicate, actor, f"Duplicate of {survivor}", duplicate.closed_at)
    follows = what_follows(survivor)
    return " ".join(filter(None, [text, *words, follows and f"On {survivor}:{follows}"]))


def _lock_pair(duplicate: Incident, original: Incident) -> tuple[Incident, Incident]:
    """An original that has itself been merged stands for the incident that it went into."""
    original = Incident.objects.filter(duplicates=original).first() or original
    pair = sorted({duplicate, original}, key=lambda each: each.pk)
    locked = {each: lock_incident(each, closed_too=each == duplicate) for each in pair}
    if into := locked[duplicate].merged_into:
        raise Conflict(f"{duplicate} has already been merged into {into}.")
    if duplicate == original:
        raise NotUnderstood("An incident is not a duplicate of itself.")
    if later := next((each for each in locked.values() if each.scheduled), None):
        raise Conflict(f"{later} is scheduled for later. Close it, or start it: DUE {later} NOW.")
    if locked[duplicate].origin != locked[original].origin:
        kinds = " and ".join(f"{each} is {each.origin}" for each in locked.values())
        raise Conflict(f"They cannot be one event: {kinds}.")
    return locked[duplicate], locked[original]


def _carry_duplicates(duplicate: Incident, survivor: Incident, actor: Actor) -> None:
    for each in duplicate.duplicates.order_by("pk"):
        earlier = lock_incident(each, closed_too=True)
        earlier.change(merged_into=survivor)
        text = f"{duplicate} was merged into {survivor}, and this call with it."
        record(earlier, actor, Entry.Kind.MERGED, text)


def _carry_details(duplicate: Incident, survivor: Incident, actor: Actor) -> None:
    """Each stays as private as it was."""
    lacking = {name: getattr(duplicate, name) for name in DETAILS if not getattr(survivor, name)}
    survivor.change(
        **lacking,
        alarm=max(survivor.alarm, duplicate.alarm),
        approved_aid=sorted({*survivor.approved_aid, *duplicate.approved_aid}),
    )
    said = duplicate.entries.standing().filter(kind__in=CARRIED_ENTRIES).select_related("unit")
    kept = (each for each in said if each.personal or each.kind != Entry.Kind.ENTERED)
    record_all(survivor, [_carried(each, duplicate, survivor, actor) for each in kept])
    if duplicate.awaiting_police:
        order_staging(survivor, actor)


def _carried(entry: Entry, duplicate: Incident, survivor: Incident, actor: Actor) -> Entry:
    if entry.kind == Entry.Kind.ENTERED:
        text = f"Details from {duplicate}."
        return new_entry(survivor, actor, Entry.Kind.CALL, text, personal=entry.personal)
    text, personal = f"From {duplicate}, by {entry.actor}: {entry.text}", entry.personal
    if entry.is_withheld:
        text, personal = f"From {duplicate}, by {entry.actor}:", f"{entry.text} {personal}".strip()
    copy = new_entry(survivor, actor, entry.kind, text, at=entry.at, personal=personal)
    copy.code, copy.unit = entry.code, entry.unit
    return copy


def _carry_place(duplicate: Incident, survivor: Incident, actor: Actor) -> str:
    if survivor.point or not duplicate.point:
        return ""
    columns = [each.name for each in fields(Location) if hasattr(duplicate, each.name)]
    location = Location(**{name: getattr(duplicate, name) for name in columns})
    return move_to(survivor, actor, Whereabouts(duplicate.address), location)


def _carry_units(account: Account, survivor: Incident, actor: Actor) -> str:
    """Each keeps its assignment, so its times, its timers and any emergency go with it."""
    duplicate, moved = account.incident, account.assignments
    duplicate.alerts.filter(kind=Alert.Kind.EMERGENCY, confirmed_at=None).update(incident=survivor)
    # A move is announced only to the survivor's screens. This write tells the duplicate's.
    duplicate.assignments.update(aoi=False, declined=[])
    # Runs that have ended were part of the response too.
    duplicate.assignments.exclude(OPEN).update(incident=survivor)
    if not moved:
        return ""
    units = [assignment.unit for assignment in moved]
    states, named = lock_units(units, holding=duplicate), ", ".join(map(str, units))
    duplicate.assigned().update(incident=survivor)
    note_merged(moved, duplicate, survivor)
    Timer.objects.live().filter(assignment__in=moved).update(incident=survivor)
    duplicate.alerts.filter(unit__in=units, confirmed_at=None).update(incident=survivor)
    duplicate.announcements.filter(state=Announcement.State.QUEUED).update(incident=survivor)
    survivor.change(state=Incident.State.ACTIVE, channel=survivor.channel or duplicate.channel)
    text = f"{named} moved from {duplicate} to {survivor}."
    for state in states:
        log_unit(state, actor, f"{state.unit} moved from {duplicate} to {survivor}.", survivor.pk)
    for incident in (duplicate, survivor):
        record(incident, actor, Entry.Kind.MERGED, text)
    now_at = f"You are now on {survivor}, at {survivor.location}."
    relay(survivor, now_at + " Stage for police." * survivor.awaiting_police, to=units)
    if survivor.channel != duplicate.channel:
        channels.await_switch(survivor, units)
    return text


def _carry_requests(account: Account, survivor: Incident, actor: Actor) -> list[str]:
    duplicate, own = account.incident, account.own_plans
    added = [each.pk for each in account.requests if not (each.credits_assigned or each.ended)]
    duplicate.requests.filter(pk__in=added).update(incident=survivor)
    prompts = duplicate.alerts.filter(kind=Alert.Kind.ALL_CALL, confirmed_at=None)
    prompts.filter(request__in=added).update(incident=survivor)
    automatic = any(each.automatic and each.is_waiting for each in own)
    words = [
        weigh_nature(survivor, actor, duplicate.nature, als=duplicate.als, automatic=automatic)
    ]
    plans = [each for each in account.standing if each.credits_assigned]
    for old in (each for each in plans if each not in own):
        if asked := asked_today(survivor, old):
            name = old.nature.code if old.nature else old.response_type
            words.append(balance_to(survivor, actor, name, asked, nature=old.nature))
    retire(duplicate, actor, plans, f"the call was merged into {survivor}.")
    return words


def _carry_scene(duplicate: Incident, survivor: Incident, actor: Actor) -> None:
    """A working status with its clock, and Command, unless the survivor has its own."""
    if duplicate.status and not survivor.status and not duplicate.is_closed:
        clock = duplicate.timers.live().filter(kind=Timer.Kind.ELAPSED).first()
        status, data = duplicate.status, {"notices": clock.policy} if clock else {}
        text = f"Status: {status.name} ({status.code}), from {duplicate}."
        record(survivor, actor, Entry.Kind.STATUS, text, code=status.code, status=status, data=data)
    if (unit := duplicate.command_unit) and (name := duplicate.command_name):
        if survivor.command_name:
            relay(survivor, f"{survivor.command_unit} has Command; {name} Command ends.", to=[unit])
        else:
            text = f"{unit} is {name} Command, from {duplicate}."
            record(
                survivor,
                actor,
                Entry.Kind.COMMAND,
                text,
                unit=unit,
                data=command.held_by(unit, name),
            )
    following.follow_history(survivor)
