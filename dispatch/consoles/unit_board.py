"""Every unit, under the battalion of the station that it answers from.

Each change redraws this on every Channel 1 screen, so it reads plain values and writes its own
markup: a model and a template node for each of a thousand units would be most of the page.
"""

from dataclasses import dataclass, field
from functools import cache, lru_cache

from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from dispatch.consoles.templatetags.console import short
from dispatch.incidents.models import UnitState
from dispatch.incidents.record import access
from dispatch.incidents.tracked import quiet_units
from dispatch.live.changes import MOVE
from dispatch.live.memory import changes_only_with, remembered
from dispatch.plans.status_names import StatusNames
from dispatch.region.actors import Actor
from dispatch.region.models import Station
from dispatch.region.trackers import trackers
from dispatch.rules.statuses import AVAILABLE

# Positions are not announced to screens, or a moving fleet would redraw them without rest.
QUIET_SECONDS = 10


@dataclass
class Battalion:
    name: str
    available: int = 0
    chips: list[SafeString] = field(default_factory=list)

    @property
    def html(self) -> SafeString:
        return mark_safe("".join(self.chips))


@remembered
def battalions(actor: Actor) -> list[Battalion]:
    statuses = dict(access.visible_units(actor).values_list("unit", "status"))
    words = cache(_status_names().within)
    quiet = _quiet()
    groups: dict[str, Battalion] = {}
    for key, code, name, owner in _places():
        if status := statuses.get(key):
            group = groups.get(name) or groups.setdefault(name, Battalion(name))
            group.available += status in AVAILABLE
            group.chips.append(_chip(code, status, words(owner, status), key in quiet))
    return list(groups.values())


@remembered
def _places() -> list[tuple[int, str, str, int]]:
    """Each unit's key, call sign, battalion and agency, in the board's order."""
    changes_only_with(notices=[MOVE])
    stations = Station.objects.values_list("pk", "battalion", "jurisdiction__name")
    group_of = {key: battalion or agency for key, battalion, agency in stations}
    rows = (
        UnitState.objects.annotate(post=Coalesce("moved_to", "unit__station"))
        .order_by("post", "unit_id")
        .values_list("unit", "unit__code", "post", "unit__station__jurisdiction")
    )
    return [(key, code, group_of.get(post, ""), owner) for key, code, post, owner in rows]


@remembered
def _quiet() -> set[int]:
    if not trackers().units:
        return set()
    changes_only_with(seconds=QUIET_SECONDS)
    return quiet_units()


@remembered
def _status_names() -> StatusNames:
    return StatusNames()


@lru_cache(maxsize=20_000)
def _chip(code: str, status: str, words: str, quiet: bool) -> SafeString:
    mark = short(status)
    if quiet:
        words, mark = f"{words}; tracker quiet, measured from its station", f"{mark} · no GPS"
    return format_html(
        '<a id="board-{0}" class="chip {1}" href="{2}" title="{3}">{0} <small>{4}</small></a>',
        *(code, status, reverse("unit", args=[code]), words, mark),
    )
