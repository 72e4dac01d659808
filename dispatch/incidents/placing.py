"""From what the calltaker was told to a point, a jurisdiction and a zone."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

from dispatch.geo.addresses import Match, Resolution, address_key, cross_streets, resolve
from dispatch.memo.queries import compiled
from dispatch.plans.models import Plan
from dispatch.region.ground import Ground, ground
from dispatch.region.models import Jurisdiction, Place, Station, Zone
from dispatch.region.roster import roster
from dispatch.rules.distance import miles_between
from dispatch.rules.errors import Conflict, NotUnderstood

Point = tuple[float, float]
REGION_DEGREES = 1.5  # about 100 miles
BORDERLINE_FEET = 100  # Cities often meet in the middle of a street.
FAR_AWAY = "The coordinates are far from every station. Check them."


@dataclass(frozen=True)
class Whereabouts:
    """What is known of a call's place. Any one of an address, a point or a station will do."""

    address: str = ""
    latitude: float | None = None
    longitude: float | None = None
    station: Station | None = None
    jurisdiction: Jurisdiction | None = None
    zone: Zone | None = None


@dataclass
class _Spot:
    """A call's address and point, before anything is known of whose ground it is."""

    address: str
    point: Point | None = None
    verified: bool = False
    doubt: str = ""
    cross_streets: str = ""
    choices: list[Match] = field(default_factory=list)
    jurisdiction: Jurisdiction | None = None
    zone: Zone | None = None


@dataclass(frozen=True)
class Location:
    """Where a call is. `choices` are the places that an ambiguous address may mean."""

    address: str
    latitude: float | None
    longitude: float | None
    location_verified: bool
    jurisdiction: Jurisdiction
    zone: Zone | None
    location_flag: str = ""
    cross_streets: str = ""
    choices: list[Match] = field(default_factory=list)

    @property
    def point(self) -> Point | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude

    @property
    def columns(self) -> dict[str, Any]:
        """What an incident keeps of it."""
        return {name: value for name, value in vars(self).items() if name != "choices"}

    @property
    def has_the_zone_of_its_point(self) -> bool:
        return self.zone == plan_zone(ground().zones_at(self.point))

    @property
    def may_mean(self) -> str:
        named = [each.label for each in self.choices[:4]]
        return f" It may mean {' or '.join(named)}." if named else ""


def locate(told: Whereabouts) -> Location:
    """An unknown address never blocks a call: it stays as typed, and is marked unverified."""
    spot, land = _spot(told), ground()
    zones = land.zones_at(spot.point)
    flags = [spot.doubt]
    jurisdiction = told.jurisdiction or (told.zone.jurisdiction if told.zone else spot.jurisdiction)
    if jurisdiction is None:
        jurisdiction, borderline = _whose(spot.point, land)
        flags.append(borderline)
    latitude, longitude = spot.point or (None, None)
    return Location(
        address=spot.address,
        latitude=latitude,
        longitude=longitude,
        location_verified=spot.verified,
        jurisdiction=jurisdiction,
        zone=told.zone or spot.zone or plan_zone(zones),
        location_flag=" ".join(filter(None, flags)),
        cross_streets=spot.cross_streets,
        choices=spot.choices,
    )


def _spot(told: Whereabouts) -> _Spot:
    if (told.latitude is None) != (told.longitude is None):
        raise NotUnderstood("Give both the latitude and the longitude.")
    typed = told.address.strip()
    if told.latitude is not None and told.longitude is not None:
        point = told.latitude, told.longitude
        # A choice comes back as its label and point, since two places may share a label.
        found = resolve(typed) if typed else Resolution()
        for known in filter(None, [found.match, *found.choices]):
            if (known.label, known.latitude, known.longitude) == (typed, *point):
                return _at(known, known.caveat)
        return _at(Match(typed, *point, key=""))
    if not typed and not told.station:
        raise NotUnderstood("A call needs a place: an address, or a latitude and longitude.")
    if place := Place.called(typed):
        label = place.address or place.name
        spot = _at(Match(label, place.latitude, place.longitude, address_key(label)))
        return replace(
            spot, verified=True, doubt="", jurisdiction=place.jurisdiction, zone=place.zone
        )
    found = resolve(typed)
    if found.match:
        return _at(found.match, found.doubt)
    if station := told.station:
        point = station.latitude, station.longitude
        return _Spot(typed or f"Near {station}", point, jurisdiction=station.jurisdiction)
    return _Spot(typed, doubt=found.doubt if found.choices else "", choices=found.choices)


def _at(match: Match, doubt: str = "") -> _Spot:
    point = match.latitude, match.longitude
    if not _in_region(point):
        return _Spot(match.label, point, doubt=FAR_AWAY)
    # The jurisdiction is always shown and spoken beside the address.
    address = match.label.removesuffix(f", {match.city}") if match.city else match.label
    return _Spot(address, point, True, doubt, cross_streets(match))


def plan_zone(zones: list[Zone]) -> Zone | None:
    """Of zones in order of size, the first that has plans of its own, else the first."""
    if len(zones) > 1:
        plans = compiled(Plan).filter(zone__in=zones, retired=False)
        planned = set(plans.values_list("zone", flat=True))
        zones = [zone for zone in zones if zone.pk in planned] or zones
    return zones[0] if zones else None


def _in_region(point: tuple[float, float]) -> bool:
    """False for the usual slips: 0, 0, a lost minus sign, or the two numbers swapped."""
    north, east = point
    return any(
        max(abs(post.point[0] - north), abs(post.point[1] - east)) <= REGION_DEGREES
        for post in roster().posts.values()
        if not post.retired
    )


def nearest_station(point: Point, within: Collection[int] | None = None) -> Station | None:
    """Of the stations in use, or of those `within` some jurisdictions."""
    posts = [
        post
        for post in roster().posts.values()
        if not post.retired and (within is None or post.jurisdiction_id in within)
    ]
    nearest = min(posts, key=lambda post: miles_between(*point, *post.point), default=None)
    return compiled(Station).filter(pk=nearest.key).first() if nearest else None


def jurisdiction_at(point: Point | None) -> Jurisdiction:
    return _whose(point, ground())[0]


def _whose(point: Point | None, land: Ground) -> tuple[Jurisdiction, str]:
    """The smallest jurisdiction that covers a point, and any reason to doubt it."""
    in_use = {row.pk: row for row in Jurisdiction.linked() if not row.retired}
    areas = {key: area for key, area in land.jurisdictions.items() if key in in_use}
    if not point or not areas:
        return _likeliest(point, in_use, land), ""
    covering = [in_use[key] for key, area in areas.items() if area.covers(point)]
    if not covering:
        guess = _likeliest(point, in_use, land)
        return guess, f"Outside every boundary. Taken as {guess.name}, the nearest."
    own, miles = covering[0], BORDERLINE_FEET / 5280
    if rivals := [row.name for row in covering if row not in own.lineage]:
        return own, f"Also inside the boundary of {' and '.join(rivals)}."
    near = [in_use[key] for key, area in areas.items() if area.border_is_within(miles, point)]
    if not near:
        return own, ""
    others = " and ".join(row.name for row in near if row != own)
    border = f"the border with {others}" if others else f"the border of {own.name}"
    return own, f"Within {BORDERLINE_FEET} feet of {border}."


def _likeliest(point: Point | None, in_use: dict[int, Jurisdiction], land: Ground) -> Jurisdiction:
    """That of the nearest station or, if it has a boundary, of the nearest boundary.

    An outside agency does not count: a guess must not cut a call off from automatic aid.
    """
    ours = [k for k, row in in_use.items() if row.policy.aid_group == row.lineage[-1].aid_group]
    if point and (station := nearest_station(point, within=ours)):
        if station.jurisdiction_id not in land.jurisdictions:
            return in_use[station.jurisdiction_id]
        bounded = land.jurisdictions.keys() & ours
        return in_use[min(bounded, key=lambda key: land.jurisdictions[key].miles_to_border(point))]
    if not ours:
        raise Conflict("There is no jurisdiction yet. Import a region, or add one in the admin.")
    return in_use[ours[0]].lineage[-1]
