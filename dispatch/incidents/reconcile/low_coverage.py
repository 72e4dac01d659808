"""Tells the shift commander, once per dip, that a jurisdiction has too few units available.

This runs after a change commits, and after each pass. Two dispatches that each take one
engine cannot see each other, and a lock that they shared would make every dispatch queue.
"""

from collections import Counter, defaultdict

from django.db import transaction
from django.utils import timezone

from dispatch.audit.cache.editions import cached_until_edit, one_edition
from dispatch.incidents.advisory import Lock
from dispatch.incidents.models import Alert, CoverageDip, UnitState
from dispatch.incidents.models.units import AWAY
from dispatch.incidents.record.alerts import raise_alert, withdraw
from dispatch.incidents.steps.notifying import notify
from dispatch.region.models import CoverageMinimum, Jurisdiction, Recipient
from dispatch.region.roster import roster
from dispatch.rules.statuses import AVAILABLE


@one_edition()
def check_coverage() -> None:
    """Usually nothing has crossed a minimum, and this only reads."""
    open_dips = CoverageDip.objects.filter(ended_at=None)
    if set(_shortages()) == set(open_dips.values_list("jurisdiction", flat=True)):
        return
    with transaction.atomic():
        if not Lock.COVERAGE.take_if_free():
            return  # Whoever has it is recording the same crossing; a pass follows in any case.
        short = _shortages()
        for dip in open_dips:
            if short.pop(dip.jurisdiction_id, None) is None:
                dip.change(ended_at=timezone.now())
                withdraw(Alert.objects.filter(pk=dip.alert_id))
        for jurisdiction in Jurisdiction.objects.filter(pk__in=short):
            _begin_dip(jurisdiction, short[jurisdiction.pk])


def _shortages() -> dict[int, list[str]]:
    """By jurisdiction, each minimum that is not met, in words."""
    if not (wanted := _minimums()):
        return {}
    listed, counts = roster(), _at_full_strength().copy()
    away = UnitState.objects.filter(AWAY).values_list("unit", "status", "moved_to")
    counted = {code for _place, code, _minimum in wanted}
    for key, status, moved_to in away:
        if (unit := listed.units.get(key)) and unit.in_service:
            for code in counted.intersection(unit.capabilities):
                counts[unit.home.jurisdiction_id, code] -= 1
                if status in AVAILABLE:
                    counts[listed.post_of(unit, moved_to).jurisdiction_id, code] += 1
    short = defaultdict(list)
    for place, code, minimum in wanted:
        if (count := counts[place, code]) < minimum:
            short[place].append(f"{count} {code} available, below the minimum of {minimum}")
    return short


@cached_until_edit
def _minimums() -> list[tuple[int, str, int]]:
    minimums = CoverageMinimum.objects.filter(retired=False, jurisdiction__retired=False)
    return list(minimums.values_list("jurisdiction", "capability__code", "minimum"))


@cached_until_edit
def _at_full_strength() -> Counter[tuple[int, str]]:
    units = (unit for unit in roster().units.values() if unit.in_service)
    return Counter((u.home.jurisdiction_id, code) for u in units for code in set(u.capabilities))


def _begin_dip(jurisdiction: Jurisdiction, shortages: list[str]) -> None:
    text = f"Low coverage in {jurisdiction.name}: {'; '.join(shortages)}."
    alert = raise_alert(Alert.Kind.LOW_COVERAGE, f"{text} Notify the shift commander.")
    CoverageDip.objects.create(jurisdiction=jurisdiction, began_at=alert.at, alert=alert)
    notify(Recipient.Role.SHIFT_COMMANDER, text, jurisdiction=jurisdiction, alert=False)
