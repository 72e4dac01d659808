"""Which greater alarm applies."""

from dispatch.plans.models import GreaterAlarm
from dispatch.plans.models.alarms import LEVELS
from dispatch.region.models import Jurisdiction
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import normal_code


def _in_use(jurisdiction: Jurisdiction) -> list[GreaterAlarm]:
    """The nearest jurisdiction's first; within one, a named type and then the higher level."""
    lineage = [row.pk for row in jurisdiction.lineage]
    rows = GreaterAlarm.objects.filter(jurisdiction__in=lineage, retired=False)
    return sorted(
        rows, key=lambda r: (lineage.index(r.jurisdiction_id), not r.alarm_type, -r.level)
    )


def alarm_types(jurisdiction: Jurisdiction) -> list[str]:
    return sorted({row.alarm_type for row in _in_use(jurisdiction)} - {""})


def greater_alarm_for(alarm_type: str, level: int, jurisdiction: Jurisdiction) -> GreaterAlarm:
    alarm_type, types = normal_code(alarm_type), alarm_types(jurisdiction)
    if not types:
        raise NotUnderstood(f"{jurisdiction} has no greater alarms. Use a special call.")
    if alarm_type not in types:
        raise NotUnderstood(f'"{alarm_type[:40]}" is not one of the types: {", ".join(types)}.')
    if level not in LEVELS:
        raise NotUnderstood(f"The level of a greater alarm is {LEVELS[0]} to {LEVELS[-1]}.")
    for row in _in_use(jurisdiction):
        if row.alarm_type in (alarm_type, "") and row.level <= level <= (
            row.through_level or row.level
        ):
            return row
    raise NotUnderstood(f"{jurisdiction} has no {alarm_type} alarm at level {level}.")
