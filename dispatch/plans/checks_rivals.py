"""How one nature's plans bear on each other: those that tie, and those that change nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product

from dispatch.plans.models import Plan, ResponseType
from dispatch.plans.ranking import Circumstances
from dispatch.region.ground import ground
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules import notation, weekly


class Rivals:
    """One nature's plans, sorted by zone so that none is compared with thousands of others."""

    def __init__(self, plans: Sequence[Plan]) -> None:
        self.by_zone: dict[int | None, list[Plan]] = defaultdict(list)
        for plan in plans:
            self.by_zone[plan.zone_id].append(plan)
        self.zoneless = self.by_zone.pop(None, [])

    def ties(self) -> Iterator[tuple[Plan, Plan, str]]:
        """Pairs that differ in what they send but not in rank, and where or when they meet."""
        for plans in (self.zoneless, *self.by_zone.values()):
            peers = defaultdict(list)
            for plan in plans:
                size = len(plan.zone_group.zones) if plan.zone_group else None
                peers[plan.jurisdiction_id, plan.mode_id, size, not plan.schedule_id].append(plan)
            for equals in peers.values():
                for first, second in combinations(equals, 2):
                    if not _send_alike(first, second) and (meeting := _meeting(first, second)):
                        yield first, second, meeting

    def equal_fallback(self, plan: Plan, jurisdictions: Sequence[Jurisdiction]) -> Plan | None:
        """The plan that would take over, if losing this one would change no call.

        Comparing with the parent's is not enough: a mode's plan also displaces the children's own
        plans, a zone's displaces a mode's or a larger zone's, and each may differ only as ALS.
        """
        fallback = None
        for zones, groups in self._places(plan):
            plans = self.zoneless + [
                each for zone in zones for each in self.by_zone.get(zone.pk, ())
            ]
            others = [other for other in plans if other is not plan]
            modes = (
                [plan.mode_id] if plan.mode_id else [None, *{p.mode_id for p in others} - {None}]
            )
            reached = (where for where in jurisdictions if _applies_in(plan, where))
            minutes = _turning_points(plan, others)
            for where in reached:
                lineage = [row.pk for row in where.lineage]
                for mode_id, minute, als in product(modes, minutes, (False, True)):
                    case = Circumstances(lineage, zones, mode_id, minute, groups)
                    now, without = case.response(plans, als), case.response(others, als)
                    if not (now and without and _alike(now.response_type, without.response_type)):
                        return None
                    fallback = fallback or without.plan
        return fallback

    def _places(self, plan: Plan) -> Iterator[tuple[list[Zone], set[int]]]:
        """The zones and groups of a call that gets this plan: its own, then with each overlap."""
        groups = {each.zone_group for each in self.zoneless if each.zone_group}
        if zone := plan.zone:
            yield [zone], set()
            has_rivals = groups or len(self.by_zone) > 1
            for other in ground().overlapping(zone) if has_rivals else ():
                if other.pk in self.by_zone or any(other.code in g.members for g in groups):
                    yield [zone, other], set()
        elif group := plan.zone_group:
            yield [], {group.pk}
            yield from (([], {group.pk, other.pk}) for other in groups - {group})
        else:
            yield [], set()


def _applies_in(plan: Plan, where: Jurisdiction) -> bool:
    return plan.zone.holds_in(where) if plan.zone else plan.jurisdiction in where.lineage


def _turning_points(plan: Plan, others: Sequence[Plan]) -> list[int | None]:
    """A minute for each stretch of the plan's hours in which no schedule starts or ends."""
    hours = [each.schedule.hours for each in (plan, *others) if each.schedule]
    minutes = sorted({minute for each in hours for minute in (*each.openings, *each.closings)})
    return [at for at in minutes if not plan.schedule or plan.schedule.hours.cover(at)] or [None]


def _meeting(first: Plan, second: Plan) -> str:
    words = []
    if first.zone_group and second.zone_group and first.zone_group != second.zone_group:
        if not (shared := first.zone_group.members & second.zone_group.members):
            return ""
        words.append(f"in zone {min(shared)}")
    if first.schedule and second.schedule:
        if (minute := first.schedule.hours.overlap(second.schedule.hours)) is None:
            return ""
        words.append(f"on {weekly.in_words(minute)}")
    return " ".join(words)


def _send_alike(first: Plan, second: Plan) -> bool:
    same_as_als = first.als_response_type_id == second.als_response_type_id
    return same_as_als and _alike(first.response_type, second.response_type)


def _alike(one: ResponseType, other: ResponseType) -> bool:
    same_items = _items(one.requirements) == _items(other.requirements)
    return same_items and one.first_alarm == other.first_alarm


@lru_cache(maxsize=4096)
def _items(requirements: str) -> Counter[notation.Item]:
    return Counter(notation.read(requirements))
