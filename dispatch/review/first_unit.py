"""How often today's plans pick the unit that really went first to an imported call."""

import time
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from dispatch.exchange.calls.names import UNRECORDED
from dispatch.incidents.models import Assignment, Incident
from dispatch.plans.models import Nature
from dispatch.region.extent import in_region
from dispatch.region.roster import Post
from dispatch.review.preview.choosing import Question, answer
from dispatch.review.preview.sending import Side
from dispatch.review.preview.setup import Setup, Site
from dispatch.review.preview.travel import Travels
from dispatch.review.replay import Moment, PastCall, replay
from dispatch.rules.notation import normal_code
from dispatch.rules.selection import Selection

MOST_CALLS = 20_000
MOST_SECONDS = 15


class Unjudged(StrEnum):
    NO_POINT = "The file gives no point"
    FAR = "It is far from the region's stations"
    NO_UNIT = "The file names no unit"
    UNKNOWN_UNIT = "Its first unit is not one of yours in service"
    NO_PLAN = "No plan covers its nature"


class Why(StrEnum):
    BUSY = "It was on another call, or out of service"
    NOT_ASKED = "The plan asks for nothing that it has"
    AID = "It needs mutual aid to be approved"
    ORDER = "The zone's station order puts another first"
    FARTHER = "Another was closer"
    PASSED_OVER = "A rule of the plan passes it over"


class Miss(NamedTuple):
    number: str
    at: datetime
    jurisdiction_id: int
    nature: str
    went: str
    picked: str
    why: Why
    detail: str


@dataclass
class Result:
    agreed: int = 0
    misses: list[Miss] = field(default_factory=list)
    # For each cause, its calls by the nature or the unit at fault, or else under a blank.
    unjudged: dict[Unjudged, Counter[str]] = field(default_factory=dict)
    stopped_at: datetime | None = None  # if a limit left later calls out

    @property
    def judged(self) -> int:
        return self.agreed + len(self.misses)

    def leave_out(self, cause: Unjudged, name: str = "") -> None:
        self.unjudged.setdefault(cause, Counter())[name] += 1


def imported_calls() -> QuerySet[Incident]:
    return Incident.objects.filter(origin=Incident.Origin.IMPORTED)


@transaction.atomic  # Outside one, the database would copy out all of a replay's rows at once.
def compare(start: datetime, end: datetime) -> Result:
    result = Result()
    calls = imported_calls().filter(received_at__gte=start, received_at__lt=end)
    for cut in calls.order_by("received_at").values_list("received_at", flat=True)[
        MOST_CALLS : MOST_CALLS + 1
    ]:
        end = result.stopped_at = cut
    calls = calls.filter(received_at__lt=end)
    keys, firsts = set(calls.values_list("pk", flat=True)), _first_sent(calls)
    judge = _Judge(result)
    deadline = time.monotonic() + MOST_SECONDS
    for call, moment in replay(start, end):
        if time.monotonic() > deadline:
            result.stopped_at = call.at
            break
        if call.pk in keys:
            judge.add(call, moment, firsts.get(call.pk, []))
    return result


def _first_sent(calls: QuerySet[Incident]) -> dict[int, list[str]]:
    """Each call's first units: all that were sent at that time, in the order of their arrival."""
    runs = Assignment.objects.filter(incident__in=calls).exclude(unit__code=UNRECORDED)
    rows = (
        runs.annotate(sent=Coalesce("dispatched_at", "responding_at", "on_scene_at"))
        .order_by("incident", "sent", "on_scene_at", "pk")
        .values_list("incident", "sent", "unit__code")
    )
    firsts: dict[int, list[str]] = {}
    for (call, _), together in groupby(rows, itemgetter(0, 1)):
        firsts.setdefault(call, [unit for _, _, unit in together])
    return firsts


class _Judge:
    def __init__(self, result: Result) -> None:
        self._result, self._setup = result, Setup()
        self._side = Side(self._setup)
        posts = self._setup.roster.posts.values()
        self._stations = [post.point for post in posts if not post.retired]
        self._travels = Travels(post.point for post in posts)
        self._vehicles = {vehicle.code: vehicle for vehicle in self._setup.vehicles}
        natures = list(Nature.objects.all())
        in_use = {normal_code(row.description): row for row in natures if not row.retired}
        # A historical nature stands for the one in use that has its description.
        self._natures = {
            row.pk: in_use.get(normal_code(row.description), row) if row.retired else row
            for row in natures
        }

    def add(self, call: PastCall, moment: Moment, firsts: list[str]) -> None:
        went = next((unit for unit in firsts if unit in self._vehicles), None)
        if not call.point:
            self._result.leave_out(Unjudged.NO_POINT)
        elif self._stations and not in_region(call.point, self._stations):
            self._result.leave_out(Unjudged.FAR)
        elif not firsts:
            self._result.leave_out(Unjudged.NO_UNIT)
        elif not went:
            self._result.leave_out(Unjudged.UNKNOWN_UNIT, firsts[0])
        else:
            # The map may have been drawn since the import, so it is asked afresh.
            self._judge(call, Site(call.point, self._setup.whose(call.point), None), moment, went)

    def _judge(self, call: PastCall, site: Site, moment: Moment, went: str) -> None:
        nature = self._natures[call.nature_id]
        call = call._replace(nature_id=nature.pk)
        sends, _, asked = self._side.ask(call, site, nature.priority, moment, set(moment.on_calls))
        if not sends:
            self._result.leave_out(Unjudged.NO_PLAN, nature.description)
            return
        chosen = answer(asked, self._setup, call.at, moment, self._travels)
        picked = [pick.unit for pick in chosen.picks]
        if went in picked:
            self._result.agreed += 1
            return
        about = (call.number, call.at, call.jurisdiction_id, nature.description)
        why = self._why(went, asked, chosen, call.at, moment)
        self._result.misses.append(Miss(*about, went, ", ".join(picked), *why))

    def _post(self, unit: int, moment: Moment) -> Post:
        listed = self._setup.roster
        return listed.post_of(listed.units[unit], moment.stations.get(unit))

    def _why(
        self, went: str, asked: Question, chosen: Selection, at: datetime, moment: Moment
    ) -> tuple[Why, str]:
        vehicle, plan = (
            self._vehicles[went],
            f"The plan asks for {asked.requirements or 'nothing'}.",
        )
        if vehicle not in self._setup.named_by(asked.requirements):
            return Why.NOT_ASKED, plan
        if vehicle.pk in moment.on_calls or vehicle.pk in moment.unavailable:
            return Why.BUSY, ""
        if vehicle.owner in asked.aid.needs_approval:
            return Why.AID, ""
        home = self._post(vehicle.pk, moment)
        travel = self._travels.to(asked.point, at)[home.point]
        rivals = [
            pick
            for pick in chosen.picks
            if any(vehicle.capabilities.intersection(item.codes) for item in pick.fills)
        ]
        rival = max(rivals, key=lambda pick: pick.seconds, default=None)
        if rival:
            detail = (
                f"{rival.unit}: {rival.miles:.1f} mi, {rival.seconds:.0f} s."
                f" {went}: {travel.miles:.1f} mi, {travel.seconds:.0f} s."
            )
            key = self._vehicles[rival.unit].pk
            if asked.turns.get(self._post(key, moment).code, 0) < asked.turns.get(home.code, 0):
                return Why.ORDER, detail
            if rival.seconds < travel.seconds:
                return Why.FARTHER, detail
        reasons = (f"{went}: {each.reason}." for each in chosen.passed_over if each.unit == went)
        return Why.PASSED_OVER, next(reasons, plan)
