"""The configuration that decides who is sent, held in memory: today's, or a draft's."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from dispatch.geo.roads import Point
from dispatch.incidents.placing import jurisdiction_among
from dispatch.incidents.recommend.aid import Aid
from dispatch.incidents.recommend.fleet import Scene
from dispatch.incidents.recommend.station_order import turns
from dispatch.plans.models import Nature, Plan, ResponseType
from dispatch.plans.ranking import Circumstances, Response
from dispatch.region.boxes import box_target
from dispatch.region.ground import ground
from dispatch.region.models import (
    Boundary,
    Capability,
    Jurisdiction,
    Place,
    Schedule,
    Staffing,
    Station,
    Unit,
    Zone,
    ZoneGroup,
)
from dispatch.region.roster import roster
from dispatch.review.replay import Moment, PastCall
from dispatch.rules.notation import names_in, read

READ = (
    *(Plan, ResponseType, Nature, Schedule),
    *(Unit, Station, Capability, Staffing),
    *(Jurisdiction, Zone, ZoneGroup, Boundary, Place),
)


class Vehicle(NamedTuple):
    pk: int
    code: str
    capabilities: frozenset[str]
    rank: int
    crew: str
    home: int
    owner: int


class Site(NamedTuple):
    """Where a call is taken to be, by keys. With no point, it is a box."""

    point: Point | None
    jurisdiction: int
    named_zone: int | None


class Setup:
    """It reads the database once, when it is made, and so outlives a draft's transaction.

    `boxes` are the keys of the zones by which calls were entered with no point.
    """

    def __init__(self, boxes: Collection[int] = ()) -> None:
        self.jurisdictions = {row.pk: row for row in Jurisdiction.linked()}
        self.zones = Zone.objects.in_bulk()
        self.ground, self.roster = ground(), roster()
        self.schedules = list(Schedule.objects.order_by("pk").values_list())
        self.priorities = dict(Nature.objects.values_list("pk", "priority"))
        self.places = {
            row.pk: Site((row.latitude, row.longitude), row.jurisdiction_id, row.zone_id)
            for row in Place.objects.filter(retired=False)
        }
        self.keys = {unit.code: key for key, unit in self.roster.units.items()}
        self.vehicles = [
            Vehicle(
                key, u.code, frozenset(u.capabilities), u.rank, u.crew, at.key, at.jurisdiction_id
            )
            for key, u in self.roster.units.items()
            if u.in_service and (at := u.home)
        ]
        self._targets = {key: box_target(self.zones[key]) for key in boxes if key in self.zones}
        self._plans: dict[int, list[Plan]] = defaultdict(list)
        plans = Plan.objects.select_related("response_type", "als_response_type", "schedule")
        for plan in plans.filter(retired=False).prefetch_related("zone_group").order_by("pk"):
            self._plans[plan.nature_id].append(plan)
        self._planned = {plan.zone_id for plans in self._plans.values() for plan in plans}
        self._aid: dict[tuple[int, ...], Aid] = {}
        self._named: dict[str, list[Vehicle]] = {}

    def whose(self, point: Point) -> int:
        """The jurisdiction that the map gives."""
        return jurisdiction_among(point, self.jurisdictions.values(), self.ground, self.roster).pk

    def scene(self, site: Site) -> Scene:
        """With every zone that has a say there. It has no point if there is none to measure to."""
        where, named = self.jurisdictions[site.jurisdiction], self.zones.get(site.named_zone or 0)
        if named and named.retired:
            named = None
        zones = self.ground.zones_for(where, site.point, named)
        return Scene(site.point or self._targets.get(site.named_zone or 0), where, zones)

    def response(self, call: PastCall, scene: Scene, moment: Moment) -> Response | None:
        mode = moment.modes.get(scene.jurisdiction.pk)
        case = Circumstances.of(scene.jurisdiction, scene.zones, mode, call.at)
        return case.response(self._plans[call.nature_id], call.als)

    def aid(self, scene: Scene) -> Aid:
        """As at entry, before anyone approves mutual aid."""
        key = (scene.jurisdiction.pk, *(zone.pk for zone in scene.zones))
        if key not in self._aid:
            self._aid[key] = Aid.among(self.jurisdictions.values(), scene.jurisdiction, scene.zones)
        return self._aid[key]

    def turns(self, site: Site, scene: Scene) -> dict[str, int]:
        """The call's own zone comes first: the one named, else the smallest that has plans."""
        named = [zone for zone in scene.zones if zone.pk == site.named_zone]
        own = named or [zone for zone in scene.zones if zone.pk in self._planned]
        return turns([*own[:1], *scene.zones])

    def named_by(self, requirements: str) -> list[Vehicle]:
        """The only vehicles that could be picked for these requirements."""
        if requirements not in self._named:
            names = names_in(read(requirements))
            self._named[requirements] = [
                v for v in self.vehicles if v.code in names or names & v.capabilities
            ]
        return self._named[requirements]


def edited_since(when: datetime) -> bool:
    """Whether any table that a `Setup` reads has changed."""
    return any(table.history.filter(history_date__gt=when).exists() for table in READ)
