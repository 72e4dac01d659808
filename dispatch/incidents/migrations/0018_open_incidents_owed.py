"""Works out what each open incident is owed from the records of release 0.1.0. It raises no alert."""

from collections import Counter

from django.db import migrations
from django.utils import timezone

from dispatch.rules.notation import read
from dispatch.rules.owed import Assigned, Need, seat, vacated, what_is_owed

PLANS = ("initial", "balance")


def slots(texts):
    return list(read(", ".join(texts)))


class Replay:
    """One incident's dispatches, clearings and holds, in the order that they happened."""

    def __init__(self, incident, requests):
        self.incident, self.requests = incident, requests
        self.ended = {request.pk: [] for request in requests}
        self.waivers, self.on_it = [], {}

    def needs(self, at=None):
        return [
            Need(r.pk, read(r.requirements), r.kind in PLANS, list(self.ended[r.pk]))
            for r in self.requests
            if at is None or r.requested_at <= at
        ]

    def owed(self, at=None):
        return what_is_owed(self.needs(at), list(self.on_it.values()))

    def end(self, by_request, reason):
        for key, ended in by_request.items():
            if ended:
                self.ended[key] += ended
                self.waivers.append((key, [str(slot) for slot in ended], reason))

    def dispatch(self, at, assignments):
        new = [
            Assigned(a.unit.code, a.unit.capabilities, holds=slots(a.fills)) for a in assignments
        ]
        seated = seat(self.needs(at), list(self.on_it.values()), new)
        for assignment, unit in zip(assignments, seated, strict=True):
            self.on_it[assignment.pk] = unit
            if assignment.cleared_at is None and unit.also_for:
                assignment.sent_for_id, assignment.also_for = unit.sent_for, list(unit.also_for)
                assignment.save(update_fields=["sent_for", "also_for"])

    def give_up(self, at, out_of_range):
        self.end(self.owed(at).shares(slots(out_of_range)), "out_of_range")

    def stop_counting(self, _at, assignment):
        self.on_it.pop(assignment.pk, None)

    def count_again(self, at, assignment):
        if assignment.pk not in self.on_it:
            self.dispatch(at, [assignment])

    def leave(self, at, assignment):
        # Release 0.1.0 took any clearing as normal, and whoever entered it meant it so.
        if assignment.ending in ("cleared", "released") and assignment.pk in self.on_it:
            held = vacated(self.needs(at), list(self.on_it.values()), assignment.unit.code)
            self.end(held, "served")
        self.stop_counting(at, assignment)

    def end_left_over(self, at, _entry):
        answered = {r.pk for r in self.requests if r.state == "dispatched"}
        self.end({k: v for k, v in self.owed(at).by_need.items() if k in answered}, "left_over")

    def run(self, since):
        incident, steps, batches = self.incident, [], {}
        for each in incident.assignments.filter(dispatched_at__gte=since).order_by("id"):
            batches.setdefault(each.dispatched_at, []).append(each)
            if each.cleared_at:
                steps.append((each.cleared_at, 4, self.leave, each))
            if cover := each.replacements.filter(kind="cover").first():
                steps.append((cover.requested_at, 0, self.stop_counting, each))
                answers = filter(None, (each.responding_at, each.staged_at, each.on_scene_at))
                if answered := min(answers, default=None):
                    steps.append((answered, 3, self.count_again, each))
        steps += [(at, 2, self.dispatch, batch) for at, batch in batches.items()]
        for made in incident.recommendations.filter(state="dispatched", computed_at__gte=since):
            steps.append((made.computed_at, 1, self.give_up, made.out_of_range))
        for entry in incident.entries.filter(recorded_at__gte=since, struck_by=None):
            if entry.kind == "hold" or (
                entry.milestone and entry.milestone.effect == "stop_elapsed"
            ):
                # A hold's releases follow its entry.
                steps.append((entry.recorded_at, 5, self.end_left_over, entry))
        for at, _order, step, subject in sorted(steps, key=lambda step: step[:2]):
            step(at, subject)


def nature_of(request, incident, apps):
    if request.kind == "initial":
        plan = apps.get_model("plans.Plan").objects.filter(pk=request.plan_version.get("plan"))
        return plan.values_list("nature", flat=True).first() or incident.nature_id
    if request.kind == "balance" and "plan" in request.plan_version:
        named = apps.get_model("plans.Nature").objects.filter(code=request.label.split()[-1])
        return named.values_list("pk", flat=True).first() or incident.nature_id
    return None


def migrate_incident(incident, apps):
    reopened = incident.entries.filter(kind="reopened").order_by("seq").last()
    since = reopened.recorded_at if reopened else incident.received_at
    requests = list(incident.requests.order_by("id"))
    for request in requests:
        request.nature_id = nature_of(request, incident, apps)
        request.ended = request.state == "cancelled" or request.requested_at < since
        lost = request.replaces
        request.restates = bool(lost and lost.fills and lost.unit.code not in lost.fills)
        request.save(update_fields=["nature", "ended", "restates"])
    replay = Replay(incident, [r for r in requests if not (r.ended or r.restates)])
    replay.run(since)
    # A unit that was sent by name and lost has been asked for by its type.
    for request in requests:
        if request.replaces and not request.restates:
            replay.end(replay.owed().shares(slots(request.replaces.fills)), "transferred")
    for key, ended, reason in replay.waivers:
        apps.get_model("incidents.Waiver").objects.create(
            request_id=key, slots=ended, reason=reason
        )

    owed = replay.owed()
    waiting = incident.recommendations.filter(state="waiting").first()
    nobody = Counter(slots(waiting.out_of_range if waiting else ()))
    left_over = {
        r.pk: owed.by_need[r.pk] for r in replay.requests if r.replaces_id or r.state != "waiting"
    }
    short = owed.combined(left_over) if incident.state == "active" else []
    incident.owed, incident.short = (
        [str(slot) for slot in (Counter(each) - nobody).elements()] for each in (owed.slots, short)
    )
    incident.zone_from_map = incident.zone_id is None
    waits = any(request.state == "waiting" for request in requests)
    incident.queued = waits or incident.state == "pending" or bool(owed.slots)
    incident.save(update_fields=["owed", "short", "queued", "zone_from_map"])


def link_duplicates(incidents):
    """Release 0.1.0 kept a merge only in the disposition, and merged no call that had units."""
    merged = incidents.filter(state="closed", disposition__regex=r"^Duplicate of #\S+$")
    into = {
        number: text.rpartition("#")[2]
        for number, text in merged.values_list("number", "disposition")
    }
    for duplicate in merged.filter(assignments=None):
        last, seen = duplicate.number, set()
        while last in into and last not in seen:
            seen.add(last)
            last = into[last]
        if last not in seen:
            duplicate.merged_into = incidents.filter(number=last).first()
            duplicate.save(update_fields=["merged_into"])


def forward(apps, _editor):
    link_duplicates(apps.get_model("incidents.Incident").objects)
    for incident in apps.get_model("incidents.Incident").objects.exclude(state="closed"):
        migrate_incident(incident, apps)
    # One pass now does what these rows asked for.
    refreshes = apps.get_model("incidents.Timer").objects.filter(kind="refresh", outcome="")
    refreshes.update(outcome="cancelled", ended_at=timezone.now())


class Migration(migrations.Migration):
    dependencies = [("incidents", "0017_owed")]

    operations = [migrations.RunPython(forward, migrations.RunPython.noop)]
