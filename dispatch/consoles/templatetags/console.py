from datetime import date, datetime

from django import template
from django.utils import timezone
from django.utils.html import format_html

from dispatch.consoles import terminals
from dispatch.incidents.models import Assignment, Entry, Incident, UnitState
from dispatch.incidents.recommend.closer import offers_in_words
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.rules import distance, statuses
from dispatch.rules.run_times import FIELDS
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
def row_keys(status: str) -> list[terminals.StatusKey]:
    """Each in its own place. Responding and at destination share one: neither follows the other."""
    early = status == UnitStatus.DISPATCHED
    left_out = UnitStatus.AT_DESTINATION if early else UnitStatus.RESPONDING
    keys = [key for key in terminals.keypad(status) if key.status != left_out]
    return sorted(keys, key=lambda key: key.status != UnitStatus.AT_DESTINATION)


@register.filter
def all_keys(state: UnitState) -> list[terminals.StatusKey]:
    return terminals.keypad(state.reports_from)


@register.filter
def has_not_read(assignment: Assignment, incident: Incident) -> bool:
    """Only a unit whose terminal is in use can be behind."""
    in_use = assignment.read_up_to is not None
    return in_use and bool(terminals.unread(assignment, incident))


@register.filter
def text_for(entry: Entry, reader: Actor) -> str:
    return entry.text_for(reader)


@register.filter
def time_word(entry: Entry) -> str:
    """The word by which `TIME` knows the time that the entry gave."""
    if entry.kind == Entry.Kind.DISPATCH:
        return "DISP"
    return next((word for word, field in FIELDS.items() if field == f"{entry.code}_at"), "AOR")


@register.filter
def shows_personal_to(incident: Incident, reader: Actor) -> bool:
    return incident.shows_personal_to(reader)


register.filter("offers", offers_in_words)
register.filter("updates", terminals.headlines)


@register.simple_tag
def drive(seconds: float, estimated: object) -> str:
    # A recommendation from before there were roads has no mark, and is an estimate.
    return distance.drive(seconds, estimated is not False)
