"""An incident's needs, units and waivers, read from the records and put to `rules.owed`."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from dispatch.incidents.models import Assignment, Incident, Request, Waiver
from dispatch.incidents.recommend.fleet import Scene
from dispatch.region.roster import roster
from dispatch.rules import owed as rules
from dispatch.rules.items import leaves
from dispatch.rules.notation import Item, read
from dispatch.rules.owed import Assigned, Need, Owed
from dispatch.rules.uncounted import uncounted_part

Kind = Request.Kind


def slots_in(texts: Iterable[str]) -> list[Item]:
    return list(read(", ".join(texts)))


def texts_of(slots: Iterable[Item]) -> list[str]:
    return [str(slot) for slot in slots]


@dataclass(frozen=True)
class Account:
    """As it stood when it was read. After a write, read it again."""

    incident: Incident
    requests: list[Request]  # ended ones too
    waivers: list[Waiver]
    assignments: list[Assignment]  # the units on it now

    @classmethod
    def of(cls, incident: Incident) -> "Account":
        if incident.is_closed:  # It has no units, and needs none.
            return cls(incident, [], [], [])
        return cls.of_each([incident])[incident.pk]

    @classmethod
    def of_each(cls, incidents: Sequence[Incident]) -> dict[int, "Account"]:
        """In three queries, however many there are."""
        accounts = {each.pk: cls(each, [], [], []) for each in incidents}
        owners = {}
        for request in Request.objects.filter(incident__in=accounts).order_by("id"):
            owners[request.pk] = account = accounts[request.incident_id]
            request.incident = account.incident
            account.requests.append(request)
        for waiver in Waiver.objects.filter(request__in=owners, entry__struck_by=None):
            owners[waiver.request_id].waivers.append(waiver)
        on_now = Assignment.objects.open().filter(incident__in=accounts).select_related("unit")
        for assignment in on_now.order_by("id"):
            account = accounts[assignment.incident_id]
            assignment.incident = account.incident
            account.assignments.append(assignment)
        return accounts

    @property
    def standing(self) -> list[Request]:
        """The requests that are needs."""
        return [each for each in self.requests if not (each.ended or each.restates)]

    @property
    def waiting(self) -> list[Request]:
        """Those that no unit has answered yet."""
        return [each for each in self.requests if each.is_waiting]

    @property
    def wanting(self) -> list[Request]:
        """Those that a recommendation must answer: waiting, or answered short."""
        owed = self.owed.by_need
        return [each for each in self.requests if each.is_waiting or owed.get(each.pk)]

    @property
    def own_plans(self) -> list[Request]:
        """The response of its present nature."""
        return [each for each in self.standing if each.nature_id == self.incident.nature_id]

    @cached_property
    def needs(self) -> list[Need]:
        ended: dict[int, list[Item]] = defaultdict(list)
        for waiver in self.waivers:
            ended[waiver.request_id] += slots_in(waiver.slots)
        covered = rules.slots_of(slots_in(r.requirements for r in self.requests if r.restates))
        return [
            Need(each.pk, read(each.requirements), each.credits_assigned, ended[each.pk], covered)
            for each in self.standing
        ]

    @cached_property
    def lent(self) -> set[str]:
        """One-way aid, which goes along and fills no slot."""
        return {each.unit.code for each in self.assignments if self.is_lent(each.unit_id)}

    def is_lent(self, unit_id: int) -> bool:
        listed = roster().units.get(unit_id)
        return bool(listed and listed.home.jurisdiction_id in self._lenders)

    @cached_property
    def _lenders(self) -> set[int]:
        return set(Scene.of(self.incident).aid().one_way)

    @cached_property
    def counted(self) -> list[Assigned]:
        """Not a silent unit whose cover was called for, nor a second unit for the same slots."""
        covered = {each.replaces_id for each in self.requests if each.kind == Kind.COVER}
        reliable = {
            each.pk: each
            for each in self.assignments
            if (each.answered or each.pk not in covered) and each.unit.code not in self.lent
        }

        def doubles(assignment: Assignment) -> bool:
            other = reliable.get(assignment.relieves_id or 0)
            return bool(other and not (other.arrived and assignment.arrived))

        return [as_assigned(each) for each in reliable.values() if not doubles(each)]

    @property
    def on_plans(self) -> list[Assigned]:
        added = {need.key for need in self.needs if not need.is_plan}
        return [unit for unit in self.counted if unit.sent_for not in added]

    @cached_property
    def owed(self) -> Owed:
        return rules.what_is_owed(self.needs, self.counted)

    @property
    def left_over(self) -> dict[int, list[Item]]:
        """By request, what earlier dispatches still owe, a lost unit's slots included."""
        return {
            each.pk: slots
            for each in self.standing
            if (slots := self.owed.by_need[each.pk]) and (each.replaces_id or not each.is_waiting)
        }

    @property
    def unneeded(self) -> list[str]:
        """Units that were sent for something which is no longer asked for, or that others fill."""
        asked = (item for need in self.needs for item in leaves(need.items))
        along = set(map(uncounted_part, asked))
        sent = (each for each in self.counted if each.holds and along.isdisjoint(each.holds))
        return [each.unit for each in sent if each.unit not in self.owed.fills]

    def owed_to(self, request: Request) -> list[Item]:
        if not request.restates:
            return self.owed.by_need.get(request.pk, [])
        named = Counter(rules.slots_of(read(request.requirements)))
        return list((named & Counter(self.owed.combined(self.left_over))).elements())

    def added_by(self, items: Sequence[Item]) -> list[Item]:
        """The slots that a balance to these requirements would add to what is owed."""
        raised = rules.what_is_owed([*self.needs, Need(0, items)], self.counted)
        return list((Counter(raised.slots) - Counter(self.owed.slots)).elements())

    def asks_for_all(self, items: Sequence[Item]) -> bool:
        """Whether one of its plans already has every slot of these requirements."""
        slots = Counter(rules.slots_of(items))
        return any(need.is_plan and slots <= Counter(need.slots) for need in self.needs)

    def vacated_by(self, assignment: Assignment) -> dict[int, list[Item]]:
        """By request, the slots that only this unit fills, or would if it answered."""
        counted, code = self.counted, assignment.unit.code
        covers = [each.state for each in self.requests if each.replaces_id == assignment.pk]
        if covers and Request.State.DISPATCHED not in covers:
            counted = [*(each for each in counted if each.unit != code), as_assigned(assignment)]
        elif relief := [each for each in self.assignments if each.relieves_id == assignment.pk]:
            codes = {each.unit for each in counted}
            extra = [as_assigned(each) for each in relief if each.unit.code not in codes]
            if extra and all(extra[0].fits(slot) for slot in self.owed.fills.get(code, ())):
                return {}
        return rules.vacated(self.needs, counted, code)

    def wanted(self, only: Request | None = None) -> tuple[list[list[Item]], list[Item]]:
        """For a selection: the plans that are short, and the slots that get no credit."""
        if only and (only.restates or only.replaces_id):
            return [], rules.items_of(self.owed_to(only))
        plans, extra = [], []
        elsewhere = [unit for unit in self.counted if unit not in self.on_plans]
        waiting = {each.pk for each in self.waiting}
        for written, settled in zip(self.needs, self.owed.needs, strict=True):
            # Until a unit answers, every group is open, and the closer units go along.
            is_new, slots = written.key in waiting, self.owed.by_need[written.key]
            asked = (written if is_new else settled).asked(uncounted=is_new)
            only_uncounted = is_new and asked and not written.slots
            if not (slots or only_uncounted) or (only and only.pk != written.key):
                continue
            if not written.is_plan:
                untouched = is_new and len(slots) == len(settled.slots)
                extra += asked if untouched else rules.items_of(slots)
                continue
            # Selection may move the plan's own units between slots, so it gets the whole plan.
            items = [
                replace(item, count=item.count - sum(unit.fits(item) for unit in elsewhere))
                if item.secondary
                else item
                for item in asked
            ]
            plans.append([item for item in items if item.count > 0])
        return plans, extra

    @property
    def basis(self) -> str:
        """Differs when a recommendation would answer another question. The fleet is not in it."""
        incident = self.incident
        asked = [(each.pk, texts_of(self.owed_to(each))) for each in self.wanting]
        scene = (incident.point, incident.jurisdiction_id, incident.zone_id, incident.approved_aid)
        facts = (asked, scene, incident.priority, [unit.unit for unit in self.counted])
        return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


def as_assigned(assignment: Assignment) -> Assigned:
    return Assigned(
        assignment.unit.code,
        assignment.unit.capabilities,
        assignment.sent_for_id,
        assignment.also_for,
        slots_in(assignment.fills),
        assignment.stands_in,
        assignment.staffed,
    )
