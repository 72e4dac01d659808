"""The targets and engines that each call is judged by: those in force when it came.

What was first recorded also stands for all time before, which imported calls need.
"""

import json
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from typing import Any

from dispatch.audit.past import Past
from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction, Unit
from dispatch.region.policy import Policy

ALWAYS, FOREVER = "-infinity", "infinity"


def in_force(after: datetime) -> dict[str, Any]:
    """Parameters for the query of `records.py`, for calls from that time on."""
    today = {row.pk: row.policy for row in Jurisdiction.linked()}
    return {"policies": json.dumps(_policies(today, after)), **_engines(today, after)}


def _policies(today: dict[int, Policy], after: datetime) -> list[dict[str, Any]]:
    edits = Jurisdiction.history.filter(history_type="~", history_date__gt=after)
    moments = sorted(set(edits.values_list("history_date", flat=True)))
    # As it stood before each edit, and as it stands.
    stood = [*(_before(moment) for moment in moments), today]
    ends = [*(moment.isoformat() for moment in moments), FOREVER]
    natures, rows = list(Nature.objects.only("category", "description")), []
    for key in today:
        since = ALWAYS
        first = next(policies[key] for policies in stood if key in policies)
        periods = zip((policies.get(key, first) for policies in stood), ends, strict=True)
        for policy, same in groupby(periods, key=lambda period: period[0]):
            until = list(same)[-1][1]
            rows.append({"id": key, "since": since, "until": until, **_targets(policy, natures)})
            rows[-1]["zone"], since = today[key].timezone, until
    return rows


def _before(moment: datetime) -> dict[int, Policy]:
    return {row.pk: row.policy for row in Past(moment - moment.resolution).rows(Jurisdiction)}


def _targets(policy: Policy, natures: Sequence[Nature]) -> dict[str, Any]:
    return {
        "processing": policy.processing_seconds,
        "fire_turnout": policy.fire_turnout_seconds,
        "ems_turnout": policy.ems_turnout_seconds,
        "first_engine": policy.first_engine_seconds,
        "full_assignment": policy.full_assignment_seconds,
        "ems_natures": [nature.pk for nature in natures if nature.is_ems(policy)],
    }


def _engines(today: dict[int, Policy], after: datetime) -> dict[str, Any]:
    """Those that were engines throughout, and the spans of those that became or ceased to be."""
    units = Unit.objects.values_list("pk", "capabilities", "station__jurisdiction")
    kinds = {key: today[home].coverage_type for key, _, home in units}
    engines = {key for key, capabilities, _ in units if kinds[key] in capabilities}
    edited = Unit.history.filter(history_type="~", history_date__gt=after).values("id")
    versions = Unit.history.filter(id__in=edited).order_by("id", "history_id")
    spans = []
    rows = versions.values_list("id", "history_date", "capabilities")
    for key, own in groupby((row for row in rows if row[0] in kinds), key=lambda row: row[0]):
        turns = [
            (is_engine, next(same)[1].isoformat())
            for is_engine, same in groupby(own, key=lambda row: kinds[row[0]] in row[2])
        ]
        if len(turns) > 1:
            engines.discard(key)
            bounds = [ALWAYS, *(at for _, at in turns[1:]), FOREVER]
            spans += [
                {"unit": key, "since": bounds[place], "until": bounds[place + 1]}
                for place, (is_engine, _) in enumerate(turns)
                if is_engine
            ]
    changed = sorted({span["unit"] for span in spans})
    return {"engines": sorted(engines), "changed": changed, "spans": json.dumps(spans)}
