from dispatch.incidents.models import Delivery
from dispatch.region.models import Jurisdiction, Pager

HOSTILE = "help\r\nBcc: x@example.org\nADDR: 1 WRONG ST\u2028GPS:0,0 \x1b%-12345X@PJL \f{callback}"


def pager(name="Crew", url="mailto:crew@example.org", jurisdiction="CTY", **fields):
    place = Jurisdiction.objects.get(code=jurisdiction)
    return Pager.objects.create(name=name, url=url, jurisdiction=place, **fields)


def payloads(pager):
    return [each.payload for each in Delivery.objects.filter(lane=pager.lane).order_by("id")]


def pages(pager):
    """Each page's kind, and the pager's own units that it concerns."""
    queued = Delivery.objects.filter(lane=pager.lane).order_by("id")
    return [" ".join([each.topic, *each.units]) for each in queued]
