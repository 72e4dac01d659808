"""What every jurisdiction's policy must keep, judged on the values that it inherits too."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from dispatch.plans.models import ResponseType
from dispatch.region.models import Capability, Channel, Jurisdiction, Station
from dispatch.region.policy import Policy
from dispatch.rules.errors import Conflict, NotUnderstood, Unknown

CHASE = {
    "ack_seconds": "ask to acknowledge",
    "cover_seconds": "send a cover",
    "no_contact_seconds": "mark unavailable",
}


def check_policy(row: Jurisdiction, before: Jurisdiction | None) -> None:
    """Refuse what this edit breaks, here or below. What was broken already may stay so."""
    channels = dict(Channel.objects.values_list("code", "retired"))
    usable = {code for code, retired in channels.items() if not retired}
    earlier = {each[0].pk: Policy.inherited(each) for each in _lineages(before)} if before else {}
    timed = _with_own_timers()
    for lineage in _lineages(row):
        where, policy = lineage[0], Policy.inherited(lineage)
        was = earlier.get(where.pk)
        _check_chase(str(where), policy, was)
        had_one = usable & {*was.tactical_channels} if was else where.tactical_channels
        if had_one and not usable & {*policy.tactical_channels}:
            pool = " ".join(policy.tactical_channels)
            raise Conflict(f"{where} would have no tactical channel: none of {pool} is in use.")
        if was:
            _check_names(lineage, policy, was)
            for station in timed.get(where.pk, ()):
                own: dict[str, Any] = station.own_timers
                _check_chase(str(station), replace(policy, **own), replace(was, **own))


def check_last_channel(channel: Channel) -> None:
    others = Channel.objects.filter(retired=False).exclude(pk=channel.pk)
    usable = set(others.values_list("code", flat=True))
    pools = {r: {*r.policy.tactical_channels} for r in Jurisdiction.linked() if not r.retired}
    left = [row.name for row, pool in pools.items() if channel.code in pool and not usable & pool]
    if left:
        raise Conflict(
            f"{channel} is the last tactical channel of {', '.join(left)}, whose calls would go "
            "with none. Add another to the pool first."
        )


def _lineages(row: Jurisdiction) -> Iterator[list[Jurisdiction]]:
    """Its own and those of the jurisdictions below it that are in use, with this row as given."""
    known = Jurisdiction.by_key()
    above = known[row.parent_id].lineage if row.parent_id else []
    if not row.retired:
        yield [row, *above]
    for each in known.values():
        if not each.retired and row in each.lineage[1:]:
            yield [*each.lineage[: each.lineage.index(row)], row, *above]


def _check_chase(whose: str, policy: Policy, was: Policy | None) -> None:
    for first, then in pairwise(CHASE):
        early, late = getattr(policy, first), getattr(policy, then)
        as_before = was and (getattr(was, first), getattr(was, then)) == (early, late)
        if early > late and not as_before:
            raise NotUnderstood(
                f'In {whose}, "{CHASE[first]}" ({early} s) would come later than '
                f'"{CHASE[then]}" ({late} s). Inherited values count.'
            )


def _check_names(lineage: list[Jurisdiction], policy: Policy, was: Policy) -> None:
    """A name that led to a row may not give way to one that leads nowhere."""
    types = ResponseType.objects.filter(jurisdiction__in=[row.pk for row in lineage])
    for name, rows in (("working_first_alarm", types), ("coverage_type", Capability.objects.all())):
        if (code := getattr(policy, name)) != getattr(was, name):
            known = set(rows.filter(retired=False).values_list("code", flat=True))
            if code not in known and getattr(was, name) in known:
                raise Unknown(str(rows.model._meta.verbose_name), code, known)


def _with_own_timers() -> dict[int, list[Station]]:
    found = defaultdict(list)
    for station in Station.objects.filter(retired=False).exclude(**dict.fromkeys(CHASE)):
        found[station.jurisdiction_id].append(station)
    return found
