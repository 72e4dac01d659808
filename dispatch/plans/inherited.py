"""What every jurisdiction's policy must keep, judged on the values that it inherits too."""

from collections.abc import Iterator
from itertools import pairwise

from dispatch.plans.models import ResponseType
from dispatch.region.models import Capability, Channel, Jurisdiction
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
    earlier = {lineage[0].pk: lineage for lineage in _lineages(before)} if before else {}
    for lineage in _lineages(row):
        where, policy = lineage[0], Policy.inherited(lineage)
        old = earlier.get(where.pk)
        was = Policy.inherited(old) if old else None
        _check_chase(str(where), policy, was)
        had_one = usable & {*was.tactical_channels} if was else where.tactical_channels
        if had_one and not usable & {*policy.tactical_channels}:
            pool = " ".join(policy.tactical_channels)
            raise Conflict(f"{where} would have no tactical channel: none of {pool} is in use.")
        if old and was:
            types, fleet = _response_types(lineage), _capabilities()
            if was.working_first_alarm in _response_types(old):
                _require("response type", policy.working_first_alarm, types)
            if was.coverage_type in fleet:
                _require("capability", policy.coverage_type, fleet)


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


def _response_types(lineage: list[Jurisdiction]) -> set[str]:
    rows = ResponseType.objects.filter(jurisdiction__in=[row.pk for row in lineage], retired=False)
    return set(rows.values_list("code", flat=True))


def _capabilities() -> set[str]:
    return set(Capability.objects.filter(retired=False).values_list("code", flat=True))


def _require(what: str, code: str, known: set[str]) -> None:
    if code not in known:
        raise Unknown(what, code, known)
