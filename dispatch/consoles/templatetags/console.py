from datetime import date, datetime

from django import template
from django.utils import timezone
from django.utils.html import format_html

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.recommend.closer import offers_in_words
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.rules import distance, statuses
from dispatch.rules.statuses import UnitStatus

register = template.Library()

_KEYS = {status: key for key, status in statuses.KEYS.items()}
_SHORT = {**_KEYS, UnitStatus.DISPATCHED: "DSP", UnitStatus.UNAVAILABLE: "UNAV"}


@register.simple_tag(takes_context=True)
def clock(
    context: template.Context,
    at: datetime | None,
    jurisdiction_id: int | None = None,
    dated: bool = False,
    on: date | None = None,
) -> str:
    """A time in the jurisdiction's zone, with its date when asked or when not `on` (today)."""
    if not at:
        return ""
    zone = context["clocks"].zone(jurisdiction_id or None)
    local = at.astimezone(zone)
    today = local.date() == (on or timezone.localdate(timezone=zone))
    shown = local.strftime("%H:%M:%S" if today and not dated else "%Y-%m-%d %H:%M:%S")
    return format_html('<time datetime="{}">{}</time>', local.isoformat("T", "seconds"), shown)


@register.simple_tag
def age(since: datetime) -> str:
    """A running clock. The browser fills it in, so that its ticking is not news to a fragment."""
    return format_html('<span class="age" data-since="{}"></span>', since.isoformat())


@register.simple_tag(takes_context=True)
def status_name(context: template.Context, unit: Unit, status: str) -> str:
    """The status as that unit's agency names it."""
    name: str = context["status_names"].of(unit, status)
    return name[:1].upper() + name[1:]


@register.filter
def short(status: str) -> str:
    return _SHORT.get(UnitStatus(status), status)


@register.filter
def next_statuses(status: str) -> list[UnitStatus]:
    return statuses.next_statuses(status)


@register.filter
def text_for(entry: Entry, reader: Actor) -> str:
    return entry.text_for(reader)


@register.filter
def shows_personal_to(incident: Incident, reader: Actor) -> bool:
    return incident.shows_personal_to(reader)


register.filter("offers", offers_in_words)


@register.filter
def updates(incident: Incident) -> list[Entry]:
    """What a responding crew should hear of, newest first."""
    kinds = (
        "call",
        "upgrade",
        "location",
        "secured",
        "channel_set",
        "staging_set",
        "self_dispatch",
    )
    return list(incident.entries.standing().filter(kind__in=kinds).order_by("-seq")[:10])


@register.simple_tag
def drive(seconds: float, estimated: object) -> str:
    # A recommendation from before there were roads has no mark, and is an estimate.
    return distance.drive(seconds, estimated is not False)
