"""From what the calltaker was told to a point, a jurisdiction and a zone."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from dispatch.geo.addresses import Match
from dispatch.geo.addresses.blocks import same_block
from dispatch.incidents.spots import FAR_AWAY as FAR_AWAY
from dispatch.incidents.spots import Point as Point
from dispatch.incidents.spots import Spot, find_spot, sentences
from dispatch.plans.models import Plan
from dispatch.region.boxes import box_label, box_named, box_remark, box_target, unknown_box
from dispatch.region.ground import Ground, ground
from dispatch.region.models import Jurisdiction, Station, Zone
from dispatch.region.roster import Post, Roster, roster
from dispatch.rules.distance import miles_between
from dispatch.rules.errors import Conflict, NotUnderstood

BORDERLINE_FEET = 100  # Cities often meet in the middle of a street.
CITY_GUESSED = "The city is a guess"
# These begin the address of a call that is placed only roughly, wherever it is shown or spoken.
TOWER_AREA, ROUGH_AREA = "Cell tower area: ", "Rough area: "


@dataclass(frozen=True)
class Whereabouts:
    """What is known of a call's place. Any one of an address, point, station or zone will do."""

    address: str = ""
    latitude: float | None = None
    longitude: float | None = None
    station: Station | None = None
    jurisdiction: Jurisdiction | None = None
    zone: Zone | None = None
    # Of a place from the phone system: why it is not verified, and what kind of area it is.
    doubt: str = ""
    area: str = ""


def is_area(address: str) -> bool:
    return address.startswith((TOWER_AREA, ROUGH_AREA))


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
    def named_zone(self) -> Zone | None:
        return self.zone

    @property
    def is_by_box(self) -> bool:
        return self.point is None and self.zone is not None

    @property
    def target(self) -> Point | None:
        return self.point or (box_target(self.zone) if self.zone else None)

    @property
    def columns(self) -> dict[str, Any]:
        """What an incident keeps of it."""
        return {name: value for name, value in vars(self).items() if name != "choices"}

    @property
    def has_the_zone_of_its_point(self) -> bool:
        return self.zone == plan_zone(ground().zones_for(self.jurisdiction, self.point))

    @property
    def may_mean(self) -> str:
        named = [each.label for each in self.choices[:4]]
        return f" It may mean {' or '.join(named)}." if named else ""


def locate(told: Whereabouts) -> Location:
    """An unknown address never blocks a call: it stays as typed, and is marked unverified."""
    land = ground()
    if box := box_named(told.address):
        if told.zone not in (None, box):
            raise NotUnderstood(f"The place is box {box.code}, but another zone is given too.")
        told = replace(told, address=box_label(box), zone=box)
    spot = _spot(told, land)
    jurisdiction = told.jurisdiction or (told.zone.jurisdiction if told.zone else spot.jurisdiction)
    doubt = ""
    if jurisdiction is None:
        jurisdiction, doubt = _jurisdiction(spot, told.station, land)
    if spot.city and spot.city != jurisdiction:
        taken = f"{spot.city.name} was given as the city, but it is taken as {jurisdiction.name}."
        doubt = sentences(doubt, taken)
    if told.zone and not spot.point:
        doubt = sentences(doubt, box_remark(told.zone))
    elif not spot.point:
        doubt = sentences(unknown_box(told.address), doubt)
    if told.area:
        middle = spot.address or f"{told.latitude:.5f}, {told.longitude:.5f}"
        spot = replace(spot, address=f"{told.area}{middle}"[:200], cross_streets="")
    latitude, longitude = spot.point or (None, None)
    return Location(
        address=spot.address,
        latitude=latitude,
        longitude=longitude,
        location_verified=spot.verified and not told.doubt,
        jurisdiction=jurisdiction,
        zone=told.zone or spot.zone or plan_zone(land.zones_for(jurisdiction, spot.point)),
        location_flag=sentences(told.doubt, spot.doubt, doubt),
        cross_streets=spot.cross_streets,
        choices=spot.choices,
    )


def _spot(told: Whereabouts, land: Ground) -> Spot:
    if told.latitude is not None and told.longitude is not None:
        return find_spot(told.address, (told.latitude, told.longitude))
    if told.latitude is not None or told.longitude is not None:
        raise NotUnderstood("Give both the latitude and the longitude.")
    if told.zone and not told.station and told.address.strip() in ("", box_label(told.zone)):
        return Spot(box_label(told.zone))
    if not told.address.strip() and not told.station:
        raise NotUnderstood("A call needs a place: an address, a box, or a latitude and longitude.")
    spot = _in_typed_city(find_spot(told.address), land)
    if spot.point or not (station := told.station):
        return spot
    return replace(
        spot,
        address=spot.address or f"Near {station}",
        point=(station.latitude, station.longitude),
        doubt="",
        choices=[],
        at_station=True,
    )


def _in_typed_city(spot: Spot, land: Ground) -> Spot:
    """Corners and some address files name no city, so a typed one is checked on the ground."""
    if spot.point or not spot.city or all(each.city for each in spot.choices):
        return spot
    bare = find_spot(spot.address)
    if not bare.point or bare.listed_in or _whose(bare.point, land)[0] != spot.city:
        return spot
    return replace(bare, city=spot.city)


def _jurisdiction(spot: Spot, station: Station | None, land: Ground) -> tuple[Jurisdiction, str]:
    """A boundary outranks a typed city, which is often only the post office's."""
    if spot.point and not spot.at_station:
        named = spot.city or (None if land.jurisdictions else spot.listed_in)
        return _whose(spot.point, land, named)
    if spot.city and spot.city_is_certain:
        return spot.city, ""
    if spot.city:
        guess, why = spot.city, "from the end of the address"
    elif station:
        guess, why = station.jurisdiction, "as for the station"
    else:
        guess, why = _guess(spot, land)
    several = sum(not row.retired for row in Jurisdiction.linked()) > 1
    return guess, f"{CITY_GUESSED}: {guess.name}, {why}." if several else ""


def _guess(spot: Spot, land: Ground) -> tuple[Jurisdiction, str]:
    """For an address with no point and no city."""
    on_block = [each for each in spot.choices if same_block(spot.address, each.key)]
    having = {_whose((each.latitude, each.longitude), land)[0] for each in on_block}
    if len(having) == 1 and _gives_automatic_aid(only := next(iter(having))):
        return only, "which has that block"
    why = "since none was recognized"
    if len(having) > 1:
        why = f"though that block is in {' and '.join(sorted(row.name for row in having))}"
    return _whose(None, land)[0], why


def plan_zone(zones: list[Zone]) -> Zone | None:
    """Of zones in order of size, the first that has plans of its own, else the first."""
    if len(zones) > 1:
        plans = Plan.objects.filter(zone__in=zones, retired=False)
        planned = set(plans.values_list("zone", flat=True))
        zones = [zone for zone in zones if zone.pk in planned] or zones
    return zones[0] if zones else None


def nearest_station(point: Point, within: Collection[int] | None = None) -> Station | None:
    """Of the stations in use, or of those `within` some jurisdictions."""
    nearest = _nearest_post(point, within, roster())
    return Station.objects.filter(pk=nearest.key).first() if nearest else None


def _nearest_post(point: Point, within: Collection[int] | None, listed: Roster) -> Post | None:
    posts = [
        post
        for post in listed.posts.values()
        if not post.retired and (within is None or post.jurisdiction_id in within)
    ]
    return min(posts, key=lambda post: miles_between(*point, *post.point), default=None)


def jurisdiction_at(point: Point | None) -> Jurisdiction:
    return _whose(point, ground())[0]


def jurisdiction_among(
    point: Point, rows: Iterable[Jurisdiction], land: Ground, listed: Roster
) -> Jurisdiction:
    """In a region that is held in memory, such as a draft's."""
    return _whose(point, land, rows=rows, listed=listed)[0]


def _whose(
    point: Point | None,
    land: Ground,
    named: Jurisdiction | None = None,
    rows: Iterable[Jurisdiction] = (),
    listed: Roster | None = None,
) -> tuple[Jurisdiction, str]:
    """The smallest jurisdiction that covers a point, and any reason to doubt it.

    The `named` one decides wherever the boundaries do not.
    """
    in_use = {row.pk: row for row in rows or Jurisdiction.linked() if not row.retired}
    areas = {key: area for key, area in land.jurisdictions.items() if key in in_use}
    if not point or not areas:
        return named or _likeliest(point, in_use, land, listed), ""
    covering = [in_use[key] for key, area in areas.items() if area.covers(point)]
    if not covering and named:
        outside = f"Outside every boundary. Taken as {named.name}, the city given."
        return named, outside if named.pk in areas else ""
    if not covering:
        guess = _likeliest(point, in_use, land, listed)
        return guess, f"Outside every boundary. Taken as {guess.name}, the nearest."
    own, miles = covering[0], BORDERLINE_FEET / 5280
    if named and named in covering and named not in own.lineage:
        own = named
    if rivals := [row.name for row in covering if row not in own.lineage]:
        return own, f"Also inside the boundary of {' and '.join(rivals)}."
    near = [in_use[key] for key, area in areas.items() if area.border_is_within(miles, point)]
    if not near:
        return own, ""
    others = " and ".join(row.name for row in near if row != own)
    border = f"the border with {others}" if others else f"the border of {own.name}"
    return own, f"Within {BORDERLINE_FEET} feet of {border}."


def _gives_automatic_aid(jurisdiction: Jurisdiction) -> bool:
    return jurisdiction.policy.aid_group == jurisdiction.lineage[-1].aid_group


def _likeliest(
    point: Point | None, in_use: dict[int, Jurisdiction], land: Ground, listed: Roster | None
) -> Jurisdiction:
    """That of the nearest station or, if it has a boundary, of the nearest boundary.

    An outside agency does not count: a guess must not cut a call off from automatic aid.
    """
    ours = [k for k, row in in_use.items() if _gives_automatic_aid(row)]
    if point and (station := _nearest_post(point, ours, listed or roster())):
        if station.jurisdiction_id not in land.jurisdictions:
            return in_use[station.jurisdiction_id]
        bounded = land.jurisdictions.keys() & ours
        return in_use[min(bounded, key=lambda key: land.jurisdictions[key].miles_to_border(point))]
    if not ours:
        raise Conflict("There is no jurisdiction yet. Import a region, or add one in the admin.")
    return in_use[ours[0]].lineage[-1]
