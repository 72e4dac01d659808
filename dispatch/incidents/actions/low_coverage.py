"""Tells the shift commander, once per dip, that a jurisdiction has too few units available.

This runs after a change has committed, never within it. Two dispatches that each take one
engine cannot see each other, and a lock that they shared would make every dispatch queue.
"""

from collections import Counter, defaultdict

from django.db import transaction
from django.db.models.functions import Coalesce
from django.utils import timezone

from dispatch.incidents.actions.notifying import notify
from dispatch.incidents.actions.records import raise_alert, withdraw
from dispatch.incidents.advisory import Lock
from dispatch.incidents.models import Alert, CoverageDip, UnitState
from dispatch.region.models import CoverageMinimum, Jurisdiction, Recipient
from dispatch.rules.statuses import AVAILABLE


def check_coverage() -> None:
    """Usually nothing has crossed a minimum, and this only reads."""
    open_dips = CoverageDip.objects.filter(ended_at=None)
    if set(_shortages()) == set(open_dips.values_list("jurisdiction", flat=True)):
        return
    with transaction.atomic():
        if not Lock.COVERAGE.take_if_free():
            return  # Whoever has it is recording the same crossing; a sweep follows in any case.
        short = _shortages()
        for dip in open_dips:
            if short.pop(dip.jurisdiction_id, None) is None:
                dip.change(ended_at=timezone.now())
                withdraw(Alert.objects.filter(pk=dip.alert_id))
        for jurisdiction in Jurisdiction.objects.filter(pk__in=short):
            _begin_dip(jurisdiction, short[jurisdiction.pk])


def _shortages() -> dict[int, list[str]]:
    """By jurisdiction, each minimum that is not met, in words."""
    minimums = CoverageMinimum.objects.filter(retired=False, jurisdiction__retired=False)
    wanted = minimums.values_list("jurisdiction", "capability__code", "minimum")
    if not wanted:
        return {}
    available = UnitState.objects.filter(
        status__in=[status.value for status in AVAILABLE],
        unit__retired=False,
        unit__station__retired=False,
    ).values_list(
        Coalesce("moved_to__jurisdiction", "unit__station__jurisdiction"), "unit__capabilities"
    )
    counts = Counter((place, code) for place, codes in available for code in set(codes))
    short = defaultdict(list)
    for place, code, minimum in wanted:
        if (count := counts[place, code]) < minimum:
            short[place].append(f"{count} {code} available, below the minimum of {minimum}")
    return short


def _begin_dip(jurisdiction: Jurisdiction, shortages: list[str]) -> None:
    text = f"Low coverage in {jurisdiction.name}: {'; '.join(shortages)}."
    alert = raise_alert(Alert.Kind.LOW_COVERAGE, f"{text} Notify the shift commander.")
    CoverageDip.objects.create(jurisdiction=jurisdiction, began_at=alert.at, alert=alert)
    notify(Recipient.Role.SHIFT_COMMANDER, text, jurisdiction=jurisdiction, alert=False)
