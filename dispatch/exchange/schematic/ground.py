"""Laying the schematic ground, and taking each kind of it up when real data arrives.

Nothing marks a row as schematic: it is so for as long as it equals the shipped files.
"""

import json
from collections.abc import Callable, Collection
from functools import cache

from django.db.models import QuerySet

from dispatch.audit.editing import Source, current_edit, editing
from dispatch.exchange.schematic import FOLDER
from dispatch.exchange.schematic.streets import intersections, streets
from dispatch.geo import geojson
from dispatch.geo.addresses import AddressRow, replace_intersections, store_addresses
from dispatch.geo.addresses.names import street_name
from dispatch.geo.addresses.storing import forget_unused_streets, remove_addresses
from dispatch.geo.models import Address
from dispatch.geo.shapes import area_of
from dispatch.region.models import Boundary, Jurisdiction, Zone

OWNERS: dict[str, type[Jurisdiction | Zone]] = {"jurisdiction": Jurisdiction, "zone": Zone}


def lay() -> None:
    with editing(Source.IMPORT, reason="The demo's schematic boundaries, which are illustrative"):
        for kind, model in OWNERS.items():
            for owner in model.objects.filter(code__in=_outlines(kind)):
                Boundary.objects.create(outline=_outlines(kind)[owner.code], **{kind: owner})
    store_addresses(_addresses())
    replace_intersections(intersections())


def boundaries(kind: str) -> QuerySet[Boundary]:
    """The schematic boundaries in use, of each "jurisdiction" or each "zone"."""
    ours = _outlines(kind).values()
    return Boundary.objects.filter(outline__in=ours, retired=False).exclude(**{kind: None})


def withdraw_boundaries(in_favor_of: Collection[Jurisdiction | Zone]) -> list[str]:
    """Retire the others of their kind, which would overlap the real ones. Returns their codes."""
    codes = []
    if not any(map(_is_in_the_valley, in_favor_of)):
        return []
    reason = "Real boundaries replace the demo's schematic ones"
    with editing(Source.IMPORT, current_edit().user, reason):
        for kind in {str(owner._meta.model_name) for owner in in_favor_of}:
            for row in boundaries(kind).select_related(kind):
                if (owner := getattr(row, kind)) not in in_favor_of:
                    row.retired = True
                    row.save()
                    codes.append(owner.code)
    return sorted(codes)


def withdraw_addresses(keep: Callable[[bytes], None] = lambda points: None) -> int:
    """Made-up points would rival the real ones. Returns how many there were."""
    rows = _addresses()
    first = Address.objects.filter(number=int(rows[0].number), street=street_name(rows[0].street))
    if not first.filter(latitude=rows[0].latitude, longitude=rows[0].longitude).exists():
        return 0
    ours = {(row.number, row.latitude, row.longitude) for row in rows}
    stored = Address.objects.values_list("pk", "number", "latitude", "longitude")
    keys = [key for key, *point in stored.iterator() if tuple(point) in ours]
    remove_addresses("id = ANY(%s)", keep, keys)
    forget_unused_streets()
    return len(keys)


def _is_in_the_valley(owner: Jurisdiction | Zone) -> bool:
    """A region somewhere else, loaded beside the demo, replaces none of it."""
    kind = str(owner._meta.model_name)
    if owner.code in _outlines(kind):
        return True
    drawn = Boundary.objects.filter(**{kind: owner}).values_list("outline", flat=True)
    valley = [area_of(text).geometry for text in _outlines("jurisdiction").values()]
    return any(area_of(text).geometry.intersects(city) for text in drawn for city in valley)


def _addresses() -> list[AddressRow]:
    return [
        AddressRow(number, name, *point, city=street.city)
        for street in streets()
        for number, name, point in street.addresses()
    ]


@cache
def _outlines(kind: str) -> dict[str, str]:
    features = json.loads((FOLDER / f"{kind}s.geojson").read_text(encoding="utf-8"))["features"]
    return {each["properties"]["code"]: geojson.outline(json.dumps(each)) for each in features}
