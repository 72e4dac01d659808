"""The configuration that decides who is sent, held in memory: today's, or a draft's."""

from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from dispatch.incidents.recommend.aid import Aid
from dispatch.incidents.recommend.station_order import turns
from dispatch.plans.lookup import Response, choose
from dispatch.plans.models import Plan, ResponseType
from dispatch.region.ground import ground
from dispatch.region.models import Boundary, Capability, Jurisdiction, Station, Unit, Zone
from dispatch.region.models.fleet import UNRANKED, unit_type
from dispatch.review.replay import Moment, PastCall
from dispatch.rules.notation import names_in, read


class Vehicle(NamedTuple):
    pk: int
    code: str
    capabilities: frozenset[str]
    rank: int
    crew: str
    home: int
    owner: int


class Setup:
    """It reads the database once, when it is made, and so outlives a draft's transaction."""

    def __init__(self) -> None:
        self.jurisdictions = {row.pk: row for row in Jurisdiction.linked()}
        self.zones = Zone.objects.in_bulk()
        self.ground = ground()
        self.stations = dict(Station.objects.values_list("code", "pk"))
        self.points = {row.pk: (row.latitude, row.longitude) for row in Station.objects.all()}
        self.vehicles = _in_service()
        self.crews = {vehicle.pk: vehicle.crew for vehicle in self.vehicles if vehicle.crew}
        self._plans: dict[int, list[Plan]] = defaultdict(list)
        plans = Plan.objects.select_related("response_type", "als_response_type")
        for plan in plans.order_by("pk"):
            self._plans[plan.nature_id].append(plan)
        self._responses: dict[tuple[object, ...], Response | None] = {}
        self._aid: dict[tuple[int, ...], Aid] = {}
        self._named: dict[str, list[Vehicle]] = {}

    def response(self, call: PastCall, moment: Moment) -> Response | None:
        mode = moment.modes.get(call.jurisdiction_id)
        key = (call.nature_id, call.jurisdiction_id, call.zone_id, call.als, mode)
        if key not in self._responses:
            lineage = [row.pk for row in self.jurisdictions[call.jurisdiction_id].lineage]
            plans = self._plans[call.nature_id]
            self._responses[key] = choose(plans, lineage, call.zone_id, call.als, mode)
        return self._responses[key]

    def aid(self, call: PastCall) -> Aid:
        """As at entry, before anyone approves mutual aid."""
        zones = self._zones_of(call)
        key = (call.jurisdiction_id, *(zone.pk for zone in zones))
        if key not in self._aid:
            where = self.jurisdictions[call.jurisdiction_id]
            self._aid[key] = Aid.among(self.jurisdictions.values(), where, zones)
        return self._aid[key]

    def turns(self, call: PastCall) -> dict[int, int]:
        """The fixed station order at a call, if there is one, by the stations' keys."""
        due = turns(self._zones_of(call))
        return {self.stations[code]: turn for code, turn in due.items() if code in self.stations}

    def _zones_of(self, call: PastCall) -> list[Zone]:
        north, east = call.latitude, call.longitude
        point = None if north is None or east is None else (north, east)
        return self.ground.zones_at(point, self.zones[call.zone_id] if call.zone_id else None)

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
    tables = (Plan, ResponseType, Unit, Station, Capability, Jurisdiction, Zone, Boundary)
    return any(table.history.filter(history_date__gt=when).exists() for table in tables)


def _in_service() -> list[Vehicle]:
    units = Unit.objects.filter(retired=False, station__retired=False).select_related("station")
    ranks = Capability.ranks()

    def rank(unit: Unit) -> int:
        of_its_type = ranks.get(unit_type(unit.capabilities, ranks), UNRANKED)
        return of_its_type if unit.rank is None else unit.rank

    return [
        Vehicle(
            pk=unit.pk,
            code=unit.code,
            capabilities=frozenset(unit.capabilities),
            rank=rank(unit),
            crew=unit.crew,
            home=unit.station_id,
            owner=unit.station.jurisdiction_id,
        )
        for unit in units
    ]
