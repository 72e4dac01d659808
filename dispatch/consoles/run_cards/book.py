"""The book's chapters, from the configuration alone: no incident, account or premise is read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from django.contrib.staticfiles import finders
from django.db.models import Prefetch
from django.template.loader import render_to_string
from django.utils import timezone

from dispatch.consoles.clocks import Clocks
from dispatch.consoles.run_cards import responses
from dispatch.consoles.run_cards.orders import Order, Orders
from dispatch.consoles.run_cards.sketch import Sketch, sketch
from dispatch.consoles.run_cards.streets import StreetIndex, Stretch
from dispatch.consoles.run_cards.timers import timers
from dispatch.plans.models import Nature, Plan
from dispatch.region.ground import ground
from dispatch.region.models import Capability, Channel, Jurisdiction, Station, Unit, Zone, ZoneGroup

TEMPLATE = "consoles/run_cards/book.html"
STYLES = "console/run-cards.css"


class Chapter(NamedTuple):
    jurisdiction: Jurisdiction
    timers: list[tuple[str, str]]
    alarms: list[responses.Alarm]
    orders: list[Order]
    cards: list[responses.Card]
    sketch: Sketch | None
    streets: list[tuple[str, list[Stretch]]]
    groups: Sequence[tuple[ZoneGroup, list[Zone]]] = ()


def as_page(only: Sequence[Jurisdiction] = ()) -> str:
    return render_to_string(TEMPLATE, _contents(only))


def as_file(only: Sequence[Jurisdiction] = ()) -> str:
    """It needs no server and no other file."""
    styles = Path(str(finders.find(STYLES))).read_text(encoding="utf-8")
    return render_to_string(TEMPLATE, _contents(only) | {"styles": styles})


def _contents(only: Sequence[Jurisdiction]) -> dict[str, Any]:
    everyone = Jurisdiction.linked()
    in_use = [row for row in everyone if not row.retired]
    units = Prefetch("units", Unit.objects.filter(retired=False))
    stations = Station.objects.filter(retired=False).select_related("jurisdiction")
    staffed = [station for station in stations.prefetch_related(units) if station.units.all()]
    chosen = [row for row in in_use if not only or row in only]
    index = StreetIndex(staffed, ground())
    return {
        "printed": f"{timezone.now().astimezone(Clocks().zone()):%Y-%m-%d %H:%M %Z}",
        "jurisdictions": in_use,
        "only": only,
        "chapters": list(_chapters(chosen, Orders(staffed, everyone, ground()), index)),
        "stations": index.addresses().items(),
        "capabilities": Capability.objects.filter(retired=False),
        "channels": Channel.objects.filter(retired=False).select_related("jurisdiction"),
    }


def _chapters(
    chosen: Sequence[Jurisdiction], orders: Orders, index: StreetIndex
) -> Iterator[Chapter]:
    streets = index.by_jurisdiction()
    natures = list(Nature.objects.filter(retired=False))
    all_zones = list(Zone.objects.filter(retired=False))
    plans = defaultdict(list)
    for plan in (
        Plan.objects.filter(retired=False)
        .exclude(mode__retired=True)
        .exclude(schedule__retired=True)
        .prefetch_related("zone", "zone_group", "schedule")
        .select_related("mode", "response_type", "als_response_type")
        .order_by("id")
    ):
        plans[plan.nature_id].append(plan)
    for where in chosen:
        zones = orders.zones_in(where, all_zones)
        own = [station for station in orders.stations if station.jurisdiction_id == where.pk]
        due = [orders.within(zone, where) for zone in zones]
        due += [orders.around(station, where) for station in own]
        groups = responses.groups_in(chain.from_iterable(plans.values()), zones)
        yield Chapter(
            where,
            timers(where.policy),
            list(responses.greater_alarms(where)),
            [order for order in due if order.due],
            [
                responses.card(nature, plans[nature.pk], where, zones, orders.ground)
                for nature in natures
            ],
            sketch(where, zones, own, orders.ground),
            streets.get(where.pk, []),
            [(group, [zone for zone in zones if zone.code in group.members]) for group in groups],
        )
