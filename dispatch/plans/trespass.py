"""A planner's own rows can still change another city's calls. These are the ways."""

from collections.abc import Iterator
from typing import Any

from dispatch.audit.models import AuditedModel
from dispatch.geo.addresses.cities import city_key
from dispatch.geo.shapes import area_of
from dispatch.plans.dependents import in_use, in_words, linked_to, naming
from dispatch.plans.models import ResponseType
from dispatch.plans.references import Rows
from dispatch.region.extent import point_of
from dispatch.region.models import (
    Boundary,
    Channel,
    Hospital,
    Jurisdiction,
    Place,
    PremiseNote,
    Station,
    Unit,
    User,
    Zone,
    ZoneGroup,
)
from dispatch.region.permissions import owners
from dispatch.region.policy import Policy
from dispatch.region.territory import Territory
from dispatch.rules.errors import Forbidden

# What the edit would do, and to whom.
Trespass = tuple[str, set[int]]
ZONE_LIMITS = ("latitude", "longitude", "radius_miles", "border_of", "border_miles")
# What whoever borrows such a row relies on.
LENT = {
    ResponseType: ("requirements", "first_alarm"),
    Channel: ("tx_mhz", "rx_mhz", "tone_hz"),
    Zone: ZONE_LIMITS,
    ZoneGroup: ("zones",),
}


def refuse_trespass(own: int, row: AuditedModel, before: AuditedModel | None) -> None:
    """For a row of the jurisdiction `own`, not yet saved. Overlaps on file may stay."""
    for what, others in _Edit(own, row, before).trespasses():
        if others := others - {own}:
            names = " and ".join(sorted(str(Jurisdiction.by_key()[key]) for key in others))
            raise Forbidden(f"{what} That needs rights in {names}: ask an administrator.")


class _Edit:
    def __init__(self, own: int, row: Any, before: Any) -> None:
        self.own, self.row, self.before = own, row, before
        # The row as calls have it now.
        self.live = before if before and not before.retired else None

    def changes(self, *fields: str) -> bool:
        """A row that comes into use, or goes out of it, changes them all."""
        if self.live is None or self.row.retired:
            return (self.live is None) != bool(self.row.retired)
        return any(getattr(self.row, name) != getattr(self.live, name) for name in fields)

    def sets(self, *fields: str) -> bool:
        return not self.row.retired and self.changes(*fields)

    def trespasses(self) -> Iterator[Trespass]:
        match self.row:
            case Jurisdiction():
                yield from self._jurisdiction()
            case Zone():
                yield from self._zone()
            case ZoneGroup():
                yield from self._group()
            case Boundary():
                yield from self._boundary()
            case Place() | PremiseNote() | Station() | Hospital():
                yield from self._site()
            case Unit():
                yield from self._crew()
        if not isinstance(self.row, Jurisdiction):
            yield from self._borrowed()

    def _jurisdiction(self) -> Iterator[Trespass]:
        row, before, known = self.row, self.before, Jurisdiction.by_key()
        above = known[self.own].lineage[1:]
        policy, was = Policy.inherited([row, *above]), Policy.inherited([before, *above])
        groups = {policy.aid_group, was.aid_group}
        partners = {k for k, each in known.items() if each.policy.aid_group in groups}
        if len(groups) > 1:
            yield "The aid group decides whose units answer whose calls.", partners
        if policy.dispatched != was.dispatched:
            yield "Others' calls would get its units in another way.", partners
        if row.retired != before.retired:
            yield "Retiring or restoring a jurisdiction moves calls to or from others.", partners
        if (name := city_key(row.name)) != city_key(before.name):
            namesakes = {key for key, each in known.items() if city_key(each.name) == name}
            yield "Addresses typed with that name are another's.", namesakes
        added = Channel.objects.filter(
            code__in={*policy.tactical_channels} - {*was.tactical_channels}
        )
        for channel in added:
            if channel.jurisdiction_id and known[channel.jurisdiction_id] not in above:
                yield f"Channel {channel} is another's.", {channel.jurisdiction_id}

    def _zone(self) -> Iterator[Trespass]:
        row, live = self.row, self.live
        if self.sets(*ZONE_LIMITS):
            gained = Territory(self.own).under(row.shape(), live and live.shape())
            yield "The zone would cover another's ground.", gained
        if codes := {*row.reaches} ^ {*(self.before.reaches if self.before else ())}:
            reached = Jurisdiction.objects.filter(code__in=codes).values_list("pk", flat=True)
            yield "A zone's reach decides whose calls get its plans.", set(reached)

    def _group(self) -> Iterator[Trespass]:
        if not self.row.retired:
            codes = {*self.row.zones} - {*(self.live.zones if self.live else ())}
            whose = Zone.objects.filter(code__in=codes).values_list("jurisdiction", flat=True)
            yield "The group's plans would apply in another's zone.", set(whose)

    def _boundary(self) -> Iterator[Trespass]:
        row, before, land = self.row, self.before, Territory(self.own)
        zones = {each.zone for each in (row, before) if each and each.zone}
        for zone in zones:
            # An outline also limits a zone, so taking one away can widen it.
            outline = row.outline if row.zone == zone and not row.retired else None
            gained = land.under(zone.shape_within(outline), zone.shape())
            yield "The zone would cover another's ground.", gained
            if self.changes("outline", "zone_id"):
                yield from self._users(zone, [*linked_to(zone), *naming(zone)], heirs=False)
        if row.jurisdiction_id and self.sets("outline", "jurisdiction_id"):
            held = land.areas.get(self.own)
            gained = land.under(area_of(row.outline).geometry, held and held.geometry)
            yield "The outline would cover another's ground.", gained

    def _site(self) -> Iterator[Trespass]:
        row, land = self.row, Territory(self.own)
        if not isinstance(row, PremiseNote) and self.sets("latitude", "longitude"):
            point = point_of(row)
            yield "The point is on another's ground.", land.at(point) if point else set()
        # A caller's words are matched against a place's name as well as its address.
        for name in ("address", "name") if isinstance(row, Place) else ("address",):
            if hasattr(row, name) and self.sets(name):
                text = getattr(row, name)
                yield f'"{text}" is on another\'s ground.', land.at_address(text)
                if not isinstance(row, Station):
                    yield f'"{text}" is another\'s common place.', land.with_place(text)

    def _crew(self) -> Iterator[Trespass]:
        if self.sets("crew") and self.row.crew:
            sharing = Unit.objects.filter(crew=self.row.crew, retired=False)
            yield (
                f"Crew {self.row.crew} staffs another's unit, which would be out whenever this is.",
                set(sharing.values_list("station__jurisdiction", flat=True)),
            )

    def _borrowed(self) -> Iterator[Trespass]:
        row, live = self.row, self.live
        if live and row.retired:
            units = Unit.objects.filter(station=row, retired=False) if type(row) is Station else ()
            for each in (live, *units):
                yield from self._users(each, [*linked_to(each), *naming(each)], heirs=True)
        elif live and self.changes(*LENT.get(type(row), ())):
            yield from self._users(live, [*linked_to(live), *naming(live)], heirs=False)
        renamed = not self.before or getattr(self.before, "code", "") != getattr(row, "code", "")
        if isinstance(row, Unit | Channel) and renamed and not row.retired:
            # It would answer to a name that others already use.
            yield from self._users(row, list(naming(row)), heirs=False)

    def _users(self, row: AuditedModel, groups: list[Rows], heirs: bool) -> Iterator[Trespass]:
        """What is inherited follows its owner's edits, so `heirs` says if those below count."""
        known = Jurisdiction.by_key()
        below = {key for key, each in known.items() if known[self.own] in each.lineage}
        for rows in in_use(groups):
            ours = {self.own} if heirs and rows.model is not Jurisdiction else below
            whose = {each.pk: {key for key in owners(each) if key} - ours for each in rows}
            if rows.model is not User and (theirs := [key for key in whose if whose[key]]):
                (used,) = in_words([rows.filter(pk__in=theirs)])
                yield f"{row} is used by {used}.", set().union(*whose.values())
