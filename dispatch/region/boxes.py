"""A call that is known only by its box: the zone stands in for a place."""

from dispatch.geo.shapes import Point
from dispatch.region.ground import ground
from dispatch.region.models import Zone
from dispatch.region.roster import Post, roster
from dispatch.rules.notation import normal_code


def box_named(text: str) -> Zone | None:
    """The zone of `BOX 12`. `BOX ELDER RD` names none."""
    words = text.split(maxsplit=1)
    if len(words) < 2 or words[0].upper() != "BOX":
        return None
    return Zone.objects.filter(code=normal_code(words[1]), retired=False).first()


def unknown_box(text: str) -> str:
    """What to say of `BOX 99` when it names no zone. Only a number tells it from a street."""
    match text.upper().split():
        case ["BOX", code] if any(map(str.isdigit, code)):
            return f"No box {code} is in use."
    return ""


def box_label(zone: Zone) -> str:
    return f"Box {zone.code}"


def box_target(zone: Zone) -> Point | None:
    """What units are measured to. It is never stored, since the caller did not give it."""
    return _middle(zone) or (post.point if (post := _first_due(zone)) else None)


def box_remark(zone: Zone) -> str:
    """How its units are chosen, or what it lacks for that."""
    known, first = f"Only the box is known: {zone.code}.", _first_due(zone)
    if _middle(zone):
        order = "Units go in its station order. " if first else ""
        return f"{known} {order}Distances are to its middle."
    if first:
        return f"{known} Units go in its station order. Distances are to station {first.code}."
    return (
        f"{known} It has no station order and no outline or radius, so no unit is recommended."
        " Give an address, or name a station or the units."
    )


def _middle(zone: Zone) -> Point | None:
    extent = ground().zones.get(zone.pk)
    if extent is None or extent.shape.is_empty:
        return None
    middle = extent.shape.centroid
    if not extent.shape.contains(middle):  # A ring or a horseshoe.
        middle = extent.shape.representative_point()
    return middle.y, middle.x


def _first_due(zone: Zone) -> Post | None:
    in_use = {post.code: post for post in roster().posts.values() if not post.retired}
    return next((in_use[code] for code in zone.station_order if code in in_use), None)
