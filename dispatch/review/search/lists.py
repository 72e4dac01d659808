"""The ready-made lists: incidents that a supervisor should look at."""

from collections.abc import Callable
from typing import NamedTuple

from django.db.models import Q

from dispatch.incidents.models import Alert, Entry, Incident, Recommendation
from dispatch.plans.models import Milestone


class ReadyList(NamedTuple):
    name: str
    meaning: str
    condition: Callable[[], Q]


def _with_entry(*kinds: str) -> Q:
    """The index `entries_for_lists` must name each of these kinds."""
    return Q(pk__in=Entry.objects.filter(kind__in=kinds).values("incident"))


def _shortfalls() -> Q:
    # A call for which nobody at all was free has only its recommendation to show for it.
    return Q(pk__in=Recommendation.objects.exclude(shortfall=[]).values("incident"))


def _maydays() -> Q:
    # One that is logged after the incident has closed sounds no alert.
    terms = Milestone.objects.filter(effect=Milestone.Effect.EMERGENCY)
    entries = Entry.objects.filter(Q(kind=Alert.Kind.EMERGENCY) | Q(milestone__in=list(terms)))
    return Q(pk__in=entries.values("incident"))


LISTS = {
    "late_acks": ReadyList(
        "Late acknowledgments",
        "A unit had not acknowledged within its jurisdiction's limit.",
        lambda: _with_entry(Alert.Kind.ACK_REQUEST, Alert.Kind.LATE_ACK),
    ),
    "covers": ReadyList(
        "Covers",
        "A unit stayed silent, and a cover was called for.",
        lambda: _with_entry(Alert.Kind.COVER),
    ),
    "overrides": ReadyList(
        "Dispatcher overrides",
        "The units sent were not those recommended.",
        lambda: _with_entry("override"),
    ),
    "shortfalls": ReadyList(
        "Shortfalls", "A recommendation could not fill every requirement.", _shortfalls
    ),
    "maydays": ReadyList("Maydays", "A mayday or other emergency traffic was logged.", _maydays),
    "unverified": ReadyList(
        "Unverified locations",
        "The location is still unverified. Imported calls, which are never checked, are left out.",
        lambda: Q(location_verified=False) & ~Q(origin=Incident.Origin.IMPORTED),
    ),
}
